import type { Middleware } from '../../app/route-types.ts'
import { contextOf } from '../../context/current.ts'
import { requestUrl } from '../../request/url.ts'
import { addHook } from '../../response/hooks.ts'
import { checkOption } from '../../values/options.ts'

export interface AccessLogEntry {
  method: string
  /** Percent-encoded, and without the query, which often holds secrets. */
  path: string
  /** 0 where the handler took the reply over with `getRawRes()`. */
  status: number
  /** Until the reply was ready; a stream may go on. */
  durationMs: number
}

export interface AccessLogOptions {
  /** Takes each entry, in place of a line to the app's logger. */
  write?(entry: AccessLogEntry): unknown
}

/**
 * Logs a line for each request, as in `GET /notes 200 1.2ms`. Add it first, so that it sees the final status.
 *
 * @example
 * app.use(accessLog())
 */
export function accessLog({ write }: AccessLogOptions = {}): Middleware {
  checkOption('write', write === undefined || typeof write === 'function', 'a function')
  return (next) => {
    const ctx = contextOf()
    const started = performance.now()
    let logged = false
    const record = async (status: number): Promise<unknown> => {
      const durationMs = Math.round((performance.now() - started) * 10) / 10
      const { method } = ctx.exchange
      const path = ctx.get(requestUrl).split('?', 1)[0] as string
      if (write) return write({ method, path, status, durationMs })
      return ctx.settings.logger.info(`${method} ${path} ${status || '-'} ${durationMs}ms`)
    }
    const log = (status: number): void => {
      // A broken log must not cost the client its reply.
      if (!logged) record(status).catch((error) => ctx.report(error))
      logged = true
    }
    addHook(ctx, () => log(ctx.draft.status))
    const result = next()
    // A raw reply runs no hooks.
    const logIfRaw = () => ctx.draft.takeover && ctx.responded && log(0)
    if (result instanceof Promise) result.then(logIfRaw, () => {})
    else logIfRaw()
    return result
  }
}
