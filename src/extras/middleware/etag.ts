import type { Middleware } from '../../app/route-types.ts'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import { listsTag } from '../../http/headers/conditional.ts'
import { addHook } from '../../response/hooks.ts'
import { isBuffered, toBytes } from '../../values/bytes.ts'
import { toBase64Url } from './base64url.ts'

/**
 * Tags each buffered 200 to a GET or HEAD by its bytes, and answers 304 to a client that has them.
 *
 * @example
 * app.use(etag())
 */
export function etag(): Middleware {
  return (next) => {
    const ctx = contextOf()
    if (ctx.exchange.method === 'GET' || ctx.exchange.method === 'HEAD') addHook(ctx, tagReply)
    return next()
  }
}

async function tagReply(ctx: Context): Promise<void> {
  const { draft } = ctx
  const { headers, body } = draft
  if (draft.status !== 200) return
  if (!headers.etag && isBuffered(body)) {
    const digest = await crypto.subtle.digest('SHA-256', toBytes(body) as BufferSource)
    headers.etag = `"${toBase64Url(digest.slice(0, 18))}"`
  }
  const known = ctx.header('if-none-match')
  if (known && headers.etag && listsTag(known, String(headers.etag))) draft.status = 304
}
