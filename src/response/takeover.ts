import type { Context } from '../context/context.ts'
import type { RawResponse } from '../context/raw-response.ts'
import { defineSlot } from '../context/slots.ts'
import { isBuffered } from '../values/bytes.ts'
import type { StreamSource } from '../values/chunks.ts'
import { RawWriter } from './raw-writer.ts'
import { render } from './render.ts'
import { respond } from './send.ts'
import { StreamBody } from './stream.ts'

const rawResponse = /* @__PURE__ */ defineSlot((ctx): RawResponse => {
  if (ctx.responded) throw new Error('The response was already sent')
  if (ctx.running) ctx.waitUntil(ctx.running)
  const raw = ctx.exchange.rawResponse?.(ctx.draft) ?? new RawWriter(ctx)
  if (ctx.draft.status) raw.statusCode = ctx.draft.status
  return raw
})

/** Hands out the raw response, and settles what then becomes of the handler's outcome. */
export function takeRawResponse(ctx: Context, passthrough: boolean): RawResponse {
  const raw = ctx.get(rawResponse)
  if (!passthrough) ctx.responded = true
  const statusBefore = raw.statusCode
  ctx.draft.takeover ??= (outcome, failed) => {
    const ours = !ctx.responded
    ctx.responded = true
    ctx.draft.takeover = undefined
    const value = outcome === raw ? undefined : outcome
    if (!raw.headersSent) {
      if (!failed && !ours) return
      ctx.exchange.reclaimHeaders?.()
      if (raw.statusCode !== statusBefore) ctx.draft.status ||= raw.statusCode
      respond(ctx, value, failed)
    } else if (failed) {
      cut(ctx, raw, outcome)
    } else if (ours && !raw.writableEnded) {
      append(ctx, raw, value).catch((error) => cut(ctx, raw, error))
    }
  }
  return raw
}

function cut(ctx: Context, raw: RawResponse, error: unknown): void {
  ctx.report(error)
  if (!raw.writableEnded) raw.destroy()
}

/** Ends a passthrough reply whose headers are out with what the handler returned. */
async function append(ctx: Context, raw: RawResponse, value: unknown): Promise<void> {
  ctx.draft.body = undefined
  render(ctx, value)
  const { body } = ctx.draft
  if (body === undefined || isBuffered(body)) {
    raw.end(body)
    return
  }
  const source = new StreamBody(ctx, body instanceof Blob ? body.stream() : (body as StreamSource))
  let resume = (): void => {}
  raw.on('drain', () => resume()).on('close', () => resume())
  for (let chunk = await source.read(); chunk; chunk = await source.read()) {
    if (raw.write(chunk) || ctx.left) continue
    await new Promise<void>((resolve) => {
      resume = resolve
    })
  }
  raw.end()
}
