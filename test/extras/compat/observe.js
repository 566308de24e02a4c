import { httpSend } from '../../support/http.js'

/** Rows of the manual's table that nearly every program would meet. `raw` turns their allowance off. */
export const ALLOWED_EVERYWHERE = ['`Vary` and `Content-Length`']

/** A reply's status, headers and body, without what belongs to the connection or the clock. */
export async function observe(url, path, { raw, ...options } = {}) {
  const response = await httpSend(url, path, options)
  const { status } = response
  const headers = Object.fromEntries(response.headers)
  for (const name of ['date', 'connection', 'keep-alive', 'transfer-encoding']) delete headers[name]
  if (headers['set-cookie']) headers['set-cookie'] = response.headers.getSetCookie().sort()
  if (!raw && status >= 400 && headers.vary === 'Accept') delete headers.vary
  if (!raw && (status === 204 || status === 304)) delete headers['content-length']
  const text = await response.text()
  return {
    status,
    headers,
    body: text && headers['content-type'] === 'application/json' ? JSON.parse(text) : text,
  }
}

/** Leaves out the headers of a file that have rows of their own in the table. */
export function withoutFileDetails({ headers: { etag, ...headers }, ...reply }) {
  const type = headers['content-type']?.replace('; charset=utf-8', '')
  return { ...reply, hasEtag: !!etag, headers: { ...headers, 'content-type': type } }
}
