import type { UpstreamReply, UpstreamRequest } from '../../context/runtime.ts'
import { endToEndHeaders, fetchedHeaders, headerIn, linesOf } from '../../http/headers/headers.ts'

declare const FixedLengthStream: (new (length: number) => TransformStream<Uint8Array, Uint8Array>) | undefined

/** The proxy's request, by `fetch`. */
export async function fetchUpstream(
  url: URL,
  request: UpstreamRequest,
  decodes: RegExp,
  hasArrived?: (response: Response) => boolean,
): Promise<UpstreamReply> {
  const { range, 'content-length': length } = request.headers
  let { body } = request
  // Workers drop the length of any other stream.
  if (length && body instanceof ReadableStream && typeof FixedLengthStream === 'function') {
    body = body.pipeThrough(new FixedLengthStream(Number(length)))
  }
  const { method, signal } = request
  const init = { method, headers: request.headers, signal, body, redirect: 'manual', duplex: 'half' }
  // In the words of Bun and of Workers. Deno decodes no answer to a range by itself.
  if (range) Object.assign(init, { decompress: false, encodeResponseBody: 'manual' })
  const response = await fetch(url.href, init as RequestInit)
  const { status } = response
  const headers = linesOf(response.headers)
  // Bytes are cheaper to send on than a stream, but Bun would make up a type for those that have none.
  const isWhole = hasArrived?.(response) && headerIn(headers, 'content-type')
  return {
    status,
    headers: range ? endToEndHeaders(headers) : fetchedHeaders(headers, status, decodes),
    body: isWhole ? await response.bytes() : response.body,
  }
}
