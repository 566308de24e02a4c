import type { Context } from '../context/context.ts'
import { type Draft, MERGE, type Mergeable } from '../context/draft.ts'
import { fetchedHeaders, headersOf, linesOf } from '../http/headers/headers.ts'
import { defaultStatus } from '../http/status/status.ts'
import { bytesOf, isAscii } from '../values/bytes.ts'
import { isStream } from '../values/chunks.ts'
import { isBlob, isResponse, tagOf } from '../values/kinds.ts'
import { toJson } from '../values/text.ts'

const BYTES = 'application/octet-stream'

/** What a handler's outcome makes the body. A value that is a reply of its own is written into the draft. */
export function bodyFrom(draft: Draft, returned: unknown): unknown {
  const open = (value: unknown): unknown => {
    const merge = (value as Partial<Mergeable> | undefined)?.[MERGE]
    merge?.(value as object, draft)
    return merge ? draft.body : value
  }
  return open(open(returned) ?? draft.body)
}

/** Whether a value is sent as the bytes that it holds or makes, and not as text or JSON. */
export function isRawBody(value: unknown): boolean {
  return (
    typeof value === 'object' &&
    !!value &&
    (isStream(value) ||
      (value.constructor !== Object &&
        !Array.isArray(value) &&
        (isResponse(value) ||
          isBlob(value) ||
          !!bytesOf(value) ||
          /^(FormData|URLSearchParams)$/.test(tagOf(value)))))
  )
}

/**
 * Writes what a handler returned into the reply: its status, its type, and a body that is a string, bytes,
 * a `Blob`, something to iterate, or nothing.
 */
export function render(ctx: Context, returned: unknown): void {
  const { draft } = ctx
  const { headers } = draft
  let body: unknown = bodyFrom(draft, returned) ?? undefined
  let type: string | undefined

  if (typeof body === 'string' || typeof body === 'number' || typeof body === 'boolean') {
    body = String(body)
    type = isAscii(body as string) ? 'text/plain' : 'text/plain; charset=utf-8'
  } else if (typeof body !== 'object') {
    if (body !== undefined) throw new TypeError(`A ${typeof body} cannot be sent as a response`)
  } else if (!isRawBody(body)) {
    body = toJson(body)
    type = 'application/json'
  } else if (isResponse(body)) {
    body = mergeResponse(ctx, body)
  } else if (tagOf(body) === 'URLSearchParams') {
    body = String(body)
    type = 'application/x-www-form-urlencoded'
  } else if (tagOf(body) === 'FormData') {
    // A copy, since the runtime would take another library's form for text.
    const form = new FormData()
    for (const [name, value] of body as FormData) form.append(name, value)
    const encoded = new Response(form)
    // No other type has the boundary.
    headers['content-type'] = encoded.headers.get('content-type') as string
    body = encoded.body
  } else if (isBlob(body)) {
    type = body.type || BYTES
    if (!(body instanceof Blob)) {
      headers['content-length'] = String((body as Blob).size)
      body = (body as Blob).stream()
    }
  } else {
    type = BYTES
    body = bytesOf(body) ?? body
  }

  draft.body = body
  draft.hold(body)
  if (type) headers['content-type'] ??= type
  draft.status ||= draft.defaultStatus ?? defaultStatus(ctx.exchange.method, body !== undefined)
}

export function unsendable(): TypeError {
  return new TypeError('This Response cannot be sent: it is an error, or its body was already read')
}

/** Copies from a `Response`, which may be shared between requests and so is never changed. */
function mergeResponse(ctx: Context, response: Response): unknown {
  const { draft } = ctx
  const { runtime } = ctx.exchange
  const { url, status } = response
  const isOwn = response instanceof Response
  if (response.bodyUsed || !status) throw unsendable()
  const body = (isOwn && !url ? runtime.open?.(response, draft) : undefined) ?? response.body
  if ((body as ReadableStream | null)?.locked) throw unsendable()
  const own = linesOf(headersOf(response))
  draft.merged = response
  // On workerd a `Response` holds the context that made it, and such a circle is never collected.
  draft.onEnd(() => {
    draft.merged = undefined
  })
  if (isOwn && url) draft.nativeBody = body
  // Such as the WebSocket of a Durable Object, which a copy would lose.
  if (status === 101) draft.upgrade = () => response
  const isRelayed = url || draft.relayed
  for (const [name, value] of url ? fetchedHeaders(own, status, runtime.fetchDecodes) : own) {
    if (name === 'vary') for (const field of value.split(',')) draft.vary(field.trim())
    else if (name === 'set-cookie') draft.adoptCookies([value])
    else if (isRelayed && draft.hasCorsPolicy && name.startsWith('access-control-allow-')) continue
    else if (!Object.hasOwn(draft.headers, name) || draft.isDefault(name)) draft.setHeader(name, value)
  }
  draft.status ||= status
  return body ?? undefined
}
