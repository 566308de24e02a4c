import type { Context } from '../../src/context/context.ts'
import type { FileStore, StoredFile } from '../../src/extras/static/file-store.ts'
import { fileServerFor, type ServeFileOptions } from '../../src/extras/static/serve-file.ts'

interface Assets {
  fetch(url: string, init: RequestInit): Promise<Response>
}

function assetStore({ baseDir = '', index, listDirectory }: ServeFileOptions, ctx: Context): FileStore {
  const assets = (ctx.exchange.env() as { ASSETS?: Assets }).ASSETS
  if (!assets)
    throw new Error('serveFile needs an ASSETS binding on Workers: set binding = "ASSETS" under [assets]')
  if (listDirectory)
    throw new Error('"listDirectory" cannot work on Workers: the ASSETS binding lists nothing')
  const base = baseDir.split('/').filter((segment) => segment && segment !== '.')

  const load = async (segments: string[]): Promise<StoredFile | undefined> => {
    const path = [...base, ...segments].map(encodeURIComponent).join('/')
    // Unless `html_handling` is "none", the binding redirects a page's real name to its pretty one.
    const redirect = path.endsWith('.html') ? 'follow' : 'manual'
    const response = await assets.fetch(`https://assets.invalid/${path}`, { redirect })
    if (response.status !== 200) return void (await response.body?.cancel())
    // The binding tells no length and serves no ranges. An asset is 25 MiB at most.
    const blob = await response.blob()
    return {
      size: blob.size,
      etag: response.headers.get('etag') ?? `W/"${blob.size}"`,
      read: (start, end) => blob.slice(start, end),
    }
  }

  return {
    async find(segments) {
      const file = segments.length ? await load(segments) : undefined
      // A directory shows only by the index in it.
      return file ?? (index && (await load([...segments, index])) ? { list: async () => [] } : undefined)
    },
  }
}

export const serveFile = /* @__PURE__ */ fileServerFor(assetStore)
