import { sourceOver, toStream } from '../body/stream.ts'
import { headersOf } from '../http/headers/headers.ts'

/** The runtime's own `Request` for one of undici, `@whatwg-node/fetch` or another realm. */
export function nativeRequest(request: Request): Request {
  if (request instanceof Request) return request
  const { url, method, body, signal } = request as Request
  const stream = body && !/^(GET|HEAD)$/.test(method) ? toStream(sourceOver(body)) : null
  return new Request(url, {
    method,
    headers: headersOf(request),
    body: stream,
    signal,
    duplex: 'half',
  } as RequestInit)
}
