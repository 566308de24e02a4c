import type { IncomingMessage } from 'node:http'
import { toStream } from '../../src/body/stream.ts'
import type { UpstreamRequest } from '../../src/context/runtime.ts'
import { sourceOver } from './body.ts'

/**
 * The proxy's request, by `node:http`. Node's `fetch` keeps a copy of all that it uploads, in case of a
 * redirect. Like `fetch`, this undoes gzip and brotli.
 */
export async function requestUpstream(
  url: URL,
  { method, headers, body, signal }: UpstreamRequest,
): Promise<Response> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : await import('node:http')
  const { pipeline } = await import('node:stream')
  const zlib = await import('node:zlib')

  const res = await new Promise<IncomingMessage>((resolve, reject) => {
    const req = request(url, { method, headers: Object.fromEntries(headers), signal }, resolve).on(
      'error',
      reject,
    )
    // Without a length, Node would send the body of a DELETE with no framing at all.
    if (body instanceof ReadableStream && !headers.has('content-length'))
      req.setHeader('transfer-encoding', 'chunked')
    if (body instanceof ReadableStream) pipeline(body, req, () => {})
    else if (body) req.setHeader('content-length', body.length).end(body)
    else req.end()
  })

  const status = res.statusCode as number
  if (status < 200 || status > 599) {
    res.destroy()
    throw new Error(`The upstream answered with status ${status}`)
  }
  const fields = new Headers()
  for (let at = 0; at < res.rawHeaders.length; at += 2)
    fields.append(res.rawHeaders[at] as string, res.rawHeaders[at + 1] as string)

  const coding = fields.get('content-encoding')?.toLowerCase()
  const decoder =
    coding === 'gzip' ? zlib.createGunzip : coding === 'br' ? zlib.createBrotliDecompress : undefined
  if (decoder) for (const name of ['content-encoding', 'content-length']) fields.delete(name)
  if (method === 'HEAD' || status === 204 || status === 205 || status === 304) {
    res.resume()
    return new Response(null, { status, headers: fields })
  }
  return new Response(toStream(sourceOver(decoder ? pipeline(res, decoder(), () => {}) : res)), {
    status,
    headers: fields,
  })
}
