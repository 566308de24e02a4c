import type { Middleware } from '../../app/route-types.ts'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import { listsTag } from '../../http/headers/conditional.ts'
import { addHook } from '../../response/hooks.ts'
import { withWholeBody } from '../../response/whole-body.ts'
import { isBuffered } from '../../values/bytes.ts'
import { andThen } from '../../values/kinds.ts'
import { sha256 } from './digest.ts'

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

function tagReply(ctx: Context): unknown {
  const { draft } = ctx
  const { headers } = draft
  const compare = (): void => {
    const known = ctx.header('if-none-match')
    if (known && headers.etag && listsTag(known, String(headers.etag))) draft.status = 304
  }
  if (draft.status !== 200) return undefined
  if (headers.etag) return compare()
  return withWholeBody(
    ctx,
    () =>
      isBuffered(draft.body) &&
      andThen(sha256(draft.body), (digest) => {
        headers.etag = `"${digest.slice(0, 24)}"`
        compare()
      }),
  )
}
