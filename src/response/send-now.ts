import type { Context } from '../context/context.ts'
import { respond } from './send.ts'

/** Replies while the handler goes on. */
export function sendNow(ctx: Context, outcome: unknown, failed: boolean): void {
  if (ctx.responded) throw new Error('The response was already sent')
  if (ctx.running) ctx.waitUntil(ctx.running)
  if (ctx.draft.takeover) ctx.draft.takeover(outcome, failed)
  else respond(ctx, outcome, failed)
}
