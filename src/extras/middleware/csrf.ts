import type { Middleware } from '../../app/route-types.ts'
import { contextOf } from '../../context/current.ts'
import { HttpError } from '../../http/status/http-error.ts'
import { checkOrigins, isListed, isOwnHost, type Origins } from '../../request/origin.ts'
import { andThen } from '../../values/kinds.ts'

export interface CsrfOptions {
  /** Other origins whose pages may make changes. */
  origins?: Origins
}

/**
 * Refuses, with a 403, a change that a page of another origin asks for. It needs no tokens: browsers tell
 * where a request comes from, and a client that sends neither header is no browser.
 *
 * @example
 * app.use(csrf({ origins: ['https://admin.example'] }))
 */
export function csrf({ origins }: CsrfOptions = {}): Middleware {
  checkOrigins('origins', origins)
  return (next) => {
    const ctx = contextOf()
    if (/^(GET|HEAD|OPTIONS)$/.test(ctx.exchange.method)) return next()
    const site = ctx.header('sec-fetch-site')?.toLowerCase()
    const origin = ctx.header('origin')
    const isOwn = site
      ? site === 'same-origin' || site === 'none'
      : origin === undefined || isOwnHost(ctx, origin)
    return andThen(isOwn || (origin !== undefined && isListed(origins, origin)), (allowed) => {
      if (allowed) return next()
      throw new HttpError(403, 'Cross-site request refused')
    })
  }
}
