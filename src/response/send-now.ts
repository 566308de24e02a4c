import type { Context } from '../context/context.ts'
import { isThenable } from '../values/kinds.ts'
import { respond } from './send.ts'

/** Replies while the handler goes on. */
export function sendNow(ctx: Context, outcome: unknown, failed: boolean): void {
  if (ctx.responded) throw new Error('The response was already sent')
  if (ctx.running) ctx.waitUntil(ctx.running)
  const deliver = (value: unknown, isError: boolean): void =>
    ctx.draft.takeover ? ctx.draft.takeover(value, isError) : respond(ctx, value, isError)
  let checked: unknown
  try {
    checked = failed || !ctx.draft.check ? outcome : ctx.draft.check(outcome)
  } catch (error) {
    deliver(error, true)
    return
  }
  if (failed || !isThenable(checked)) {
    deliver(checked, failed)
    return
  }
  ctx.responded = true
  ctx.waitUntil(
    Promise.resolve(checked).then(
      (value) => deliver(value, false),
      (error) => deliver(error, true),
    ),
  )
}
