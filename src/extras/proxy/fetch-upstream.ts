import type { UpstreamReply, UpstreamRequest } from '../../context/runtime.ts'
import { endToEndHeaders, fetchedHeaders } from '../../http/headers/headers.ts'

declare const FixedLengthStream: (new (length: number) => TransformStream<Uint8Array, Uint8Array>) | undefined

/** The proxy's request, by `fetch`. */
export async function fetchUpstream(
  url: URL,
  request: UpstreamRequest,
  decodes: RegExp,
): Promise<UpstreamReply> {
  const { range, 'content-length': length } = request.headers
  let { body } = request
  // Workers drop the length of any other stream.
  if (length && body instanceof ReadableStream && typeof FixedLengthStream === 'function') {
    body = body.pipeThrough(new FixedLengthStream(Number(length)))
  }
  // In the words of Bun and of Workers. Deno decodes no answer to a range by itself.
  const asSent = range && { decompress: false, encodeResponseBody: 'manual' }
  const response = await fetch(url, {
    ...request,
    body,
    redirect: 'manual',
    duplex: 'half',
    ...asSent,
  } as RequestInit)
  const { status, headers } = response
  return {
    status,
    headers: range ? endToEndHeaders(headers) : fetchedHeaders(headers, status, decodes),
    body: response.body,
  }
}
