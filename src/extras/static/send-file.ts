import type { Context } from '../../context/context.ts'
import { listsTag, parseHttpDate } from '../../http/headers/conditional.ts'
import { parseRange } from '../../http/headers/range.ts'
import { HttpError } from '../../http/status/http-error.ts'
import type { BaseHttpResponse } from '../../response/base-response.ts'
import type { StoredFile } from './file-store.ts'

/** Completes a response with a file, as conditional and range requests ask (RFC 9110, section 13.2.2). */
export function sendFile(ctx: Context, response: BaseHttpResponse, file: StoredFile): BaseHttpResponse {
  const { size } = file
  const given = (name: string) =>
    (
      response.getHeader(name) ?? (ctx.draft.isDefault(name) ? undefined : ctx.draft.headers[name])
    )?.toString()
  const etag = given('etag') ?? file.etag
  const modified = given('last-modified') ?? file.modified?.toUTCString()
  const send = (start: number, end: number) =>
    response.setHeader('content-length', end - start).setBody(file.read(start, end))
  // Such as an error page, whose status the handler has set: it is not the resource that was asked for.
  if (ctx.draft.status && ctx.draft.status !== 200) return send(0, size)

  response
    .setStatus(200)
    .setHeaders({ etag, 'accept-ranges': 'bytes', ...(modified && { 'last-modified': modified }) })
  const { method } = ctx.exchange
  if (method !== 'GET' && method !== 'HEAD') return send(0, size)

  const age = (header: string): number => {
    const date = ctx.header(header)
    return date ? parseHttpDate(date) - parseHttpDate(modified) : Number.NaN
  }
  const match = ctx.header('if-match')
  if (
    match
      ? !listsTag(match.replace(/W\/"[^"]*"/g, ''), etag.startsWith('W/') ? '' : etag)
      : age('if-unmodified-since') < 0
  )
    throw new HttpError(412)
  const noneMatch = ctx.header('if-none-match')
  if (noneMatch ? listsTag(noneMatch, etag) : age('if-modified-since') >= 0) {
    // With the body that is not sent, so that `compress()` marks the reply as it would the 200.
    return send(0, size).setStatus(304)
  }

  const ifRange = ctx.header('if-range')
  const unchanged = !ifRange || ifRange === modified || (ifRange === etag && !etag.startsWith('W/'))
  const range = method === 'GET' && unchanged ? parseRange(ctx.header('range'), size) : undefined
  if (range === undefined) return send(0, size)
  if (!range) {
    ctx.draft.setHeader('content-range', `bytes */${size}`)
    throw new HttpError(416)
  }
  response.setStatus(206).setHeader('content-range', `bytes ${range[0]}-${range[1] - 1}/${size}`)
  return send(...range)
}
