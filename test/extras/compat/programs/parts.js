// What the programs are put together from.
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'

export const post = (type, body, headers) => [
  '/',
  { method: 'POST', headers: { 'content-type': type, ...headers }, body },
]

export const get = (headers, path = '/') => [path, { headers }]

export const multipart = (...parts) =>
  post(
    'multipart/form-data; boundary=cut',
    `${parts.map(([head, content]) => `--cut\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`).join('')}--cut--\r\n`,
  )

export const statuses = async (replies) => (await replies).map(({ status }) => status)
export const bodies = async (replies) => (await replies).map(({ body }) => body)
export const header = async (name, replies) => (await replies).map(({ headers }) => headers[name])

/** The message of what a function throws, or else `'accepted'`. */
export async function refusal(attempt) {
  try {
    await attempt()
    return 'accepted'
  } catch (error) {
    return error.message
  }
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
    utimesSync(join(folder, name), 1e9, 1e9)
  }
}

/** A folder that lasts for the current test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'ambit-wooks-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFiles(folder, files)
  return folder
}

/** Serves `public` of a folder with these files. */
export function askForFiles(w, files, options, ...requests) {
  const baseDir = join(folderWith(files), 'public')
  return w.handle(() => w.serveFile(w.useRouteParams().get('*') ?? '', { baseDir, ...options }), ...requests)
}

/** The setters of the reply, which 0.6 spreads over several composables. */
export function setters(w) {
  if (w.version === '0.7') return w.useResponse()
  const { status, rawResponse } = w.useResponse()
  return {
    ...w.useSetHeaders(),
    ...w.useSetCookies(),
    ...w.useSetCacheControl(),
    setStatus: status,
    getRawRes: (passthrough) => rawResponse({ passthrough }),
  }
}

export const queryOf = (w) =>
  w.version === '0.7' ? w.useUrlParams().toJson() : w.useSearchParams().jsonSearchParams()
export const accepts = (w, type) =>
  w.version === '0.7' ? w.useAccept().has(type) : w.useAccept().accepts(type)
