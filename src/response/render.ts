import type { Context } from '../context/context.ts'
import { MERGE, type Mergeable } from '../context/draft.ts'
import { fetchedHeaders } from '../http/headers/headers.ts'
import { defaultStatus } from '../http/status/status.ts'
import { isAscii } from '../values/bytes.ts'
import { isStream } from '../values/chunks.ts'

/**
 * Writes what a handler returned into the reply: its status, its type, and a body that is a string, bytes,
 * a `Blob`, something to iterate, or nothing.
 */
export function render(ctx: Context, returned: unknown): void {
  const { draft } = ctx
  const merge = (returned as Partial<Mergeable> | undefined)?.[MERGE]
  merge?.(returned as object, draft)
  let body = merge ? draft.body : (returned ?? draft.body)
  let type: string | undefined

  if (typeof body === 'string' || typeof body === 'number' || typeof body === 'boolean') {
    body = String(body)
    type = isAscii(body as string) ? 'text/plain' : 'text/plain; charset=utf-8'
  } else if (body === undefined || body === null) {
    body = undefined
  } else if (typeof body !== 'object') {
    throw new TypeError(`A ${typeof body} cannot be sent as a response`)
  } else if (isStream(body)) {
    type = 'application/octet-stream'
  } else if (body.constructor === Object || !isWebBody(body)) {
    body = JSON.stringify(body)
    type = 'application/json'
  } else if (body instanceof Response) {
    body = mergeResponse(ctx, body)
  } else {
    type = (body as Blob).type || 'application/octet-stream'
    if (ArrayBuffer.isView(body)) body = new Uint8Array(body.buffer, body.byteOffset, body.byteLength)
    else if (body instanceof ArrayBuffer) body = new Uint8Array(body)
  }

  draft.body = body
  draft.hold(body)
  if (type) draft.headers['content-type'] ??= type
  draft.status ||= draft.defaultStatus ?? defaultStatus(ctx.exchange.method, body !== undefined)
}

function isWebBody(value: object): boolean {
  return (
    value instanceof Response ||
    value instanceof Blob ||
    value instanceof ArrayBuffer ||
    ArrayBuffer.isView(value)
  )
}

/** Copies from a `Response`, which may be shared between requests and so is never changed. */
function mergeResponse(ctx: Context, response: Response): ReadableStream | undefined {
  const { draft } = ctx
  if (response.bodyUsed || response.body?.locked || !response.status) {
    throw new TypeError('This Response cannot be sent: it is an error, or its body was already read')
  }
  // Such as the WebSocket of a Durable Object, which a copy would lose.
  if (response.status === 101) draft.upgrade = () => response
  const headers = response.url
    ? fetchedHeaders(response, ctx.exchange.runtime.fetchDecodes)
    : response.headers
  for (const [name, value] of headers) {
    if (name === 'vary') for (const field of value.split(',')) draft.vary(field.trim())
    else if (name === 'set-cookie') draft.adoptCookies([value])
    else if (!Object.hasOwn(draft.headers, name) || draft.isDefault(name)) draft.setHeader(name, value)
  }
  draft.status ||= response.status
  return response.body ?? undefined
}
