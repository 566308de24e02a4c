import { createReadStream } from 'node:fs'
import { readdir, realpath, stat } from 'node:fs/promises'
import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import type { FileStore, StoredFile } from '../../src/extras/static/file-store.ts'
import type { ServeFileOptions } from '../../src/extras/static/serve-file.ts'

const NOT_THERE = /^(ENOENT|ENOTDIR|ELOOP|ENAMETOOLONG|EINVAL)$/

export type ReadRange = (path: string, start: number, end: number) => ReturnType<StoredFile['read']>

// A generator, so that a reply that is never sent opens nothing.
async function* streamRange(path: string, start: number, end: number): AsyncGenerator<Uint8Array> {
  if (end > start) yield* createReadStream(path, { start, end: end - 1 })
}

function segmentsWithin(base: string, path: string): string[] | undefined {
  const inner = relative(base, path)
  const segments = inner.split(sep).filter(Boolean)
  return isAbsolute(inner) || segments[0] === '..' ? undefined : segments
}

/** The files under `baseDir`. A link that leads out of it leads nowhere. */
export function diskStore({ baseDir = '.' }: ServeFileOptions, read: ReadRange = streamRange): FileStore {
  const base = resolve(baseDir)
  let realBase: Promise<string> | undefined
  return {
    relativize: (path) => (isAbsolute(path) && segmentsWithin(base, path)?.join('/')) || path,
    async find(segments) {
      try {
        realBase ??= realpath(base)
        const path = await realpath(join(await realBase, ...segments))
        const realSegments = segmentsWithin(await realBase, path)
        if (!realSegments) return undefined
        const stats = await stat(path)
        if (stats.isDirectory()) return { realSegments, list: () => readdir(path) }
        if (!stats.isFile()) return undefined
        const { size, mtime } = stats
        const etag = `"${size.toString(36)}-${mtime.getTime().toString(36)}"`
        return { realSegments, size, modified: mtime, etag, read: (start, end) => read(path, start, end) }
      } catch (error) {
        if (NOT_THERE.test((error as { code?: string }).code ?? '')) return undefined
        throw error
      }
    },
  }
}
