import { lentRead, takeRefusal } from '../body/state.ts'
import type { Context } from '../context/context.ts'
import type { Reply } from '../context/reply.ts'
import { byteLength, isBuffered } from '../values/bytes.ts'
import type { StreamSource } from '../values/chunks.ts'
import { render } from './render.ts'
import { renderThrown } from './render-error.ts'
import { StreamBody } from './stream.ts'

/** Ends a request with what its handler returned or threw. Never throws. */
export function settle(ctx: Context, outcome: unknown, threw: boolean): void {
  const failed = threw || outcome instanceof Error
  if (ctx.draft.takeover) {
    ctx.draft.takeover(outcome, failed)
  } else if (ctx.responded) {
    if (failed) ctx.report(outcome)
    else ctx.draft.hold(outcome)
  } else if (ctx.miss && ctx.exchange.decline?.(ctx.miss)) {
    ctx.draft.status = ctx.miss
    ctx.draft.end()
  } else {
    if (!failed && lentRead(ctx)?.then(() => settle(ctx, outcome, threw))) return
    const refusal = takeRefusal(ctx)
    if (refusal && !failed) ctx.draft.hold(outcome)
    respond(ctx, failed ? outcome : (refusal ?? outcome), failed || !!refusal)
  }
}

/** Renders, runs the `beforeSend` hooks and sends. A failure on the way becomes the reply. Never throws. */
export function respond(ctx: Context, outcome: unknown, failed: boolean): void {
  ctx.responded = true
  try {
    if (failed) renderThrown(ctx, outcome)
    else if (
      // Not a subclass, whose getters the runtime would pass by.
      outcome?.constructor === Response &&
      !ctx.outlastsReply &&
      ctx.exchange.sendAsIs?.(outcome as Response, ctx.draft, !!ctx.work)
    )
      return
    else render(ctx, outcome)
  } catch (error) {
    recover(ctx, error, failed)
    return
  }
  finish(ctx)
}

function recover(ctx: Context, error: unknown, whileFailing: boolean): void {
  if (!whileFailing) {
    respond(ctx, error, true)
    return
  }
  ctx.report(error)
  const headers = { ...ctx.settings.defaultHeaders, 'content-type': 'text/plain' }
  const body = ctx.exchange.method === 'HEAD' ? undefined : 'Internal Server Error'
  Object.assign(ctx.draft, { status: 500, body }).end()
  ctx.exchange.send({ status: 500, headers, body })
}

/** Sends a rendered draft, or hands it to its next hook, which comes back here. Never throws. */
export function finish(ctx: Context): void {
  const { draft } = ctx
  try {
    if (draft.nextHook) draft.nextHook()
    else ctx.exchange.send(toReply(ctx))
  } catch (error) {
    recover(ctx, error, draft.status >= 500)
  }
}

/** Applies what HTTP demands of a rendered draft. */
export function toReply(ctx: Context): Reply {
  const { draft } = ctx
  const { headers, status, body } = draft
  if (draft.cookies?.size) headers['set-cookie'] = [...draft.cookies.values()]
  if (headers['transfer-encoding']) delete headers['transfer-encoding']

  const isHead = ctx.exchange.method === 'HEAD'
  if (status === 204 || status === 205 || status === 304 || status === 101) {
    draft.body = undefined
    if (body !== undefined) delete headers['content-type']
    if (status === 205) headers['content-length'] = '0'
    else if (headers['content-length']) delete headers['content-length']
  } else if (isBuffered(body)) {
    if (isHead) headers['content-length'] = String(byteLength(body))
    else if (headers['content-length']) delete headers['content-length']
  } else if (body instanceof Blob) {
    headers['content-length'] = String(body.size)
  } else if (body === undefined) {
    if (!isHead || !headers['content-length']) headers['content-length'] = '0'
  } else if (
    !isHead &&
    (body !== draft.nativeBody ||
      draft.isWatched ||
      !ctx.exchange.sendsNatively?.(!!ctx.work && !draft.readWhole))
  ) {
    const length = headers['content-length'] ? Number(headers['content-length']) : undefined
    draft.stream = new StreamBody(ctx, body as StreamSource, length)
    return { status, headers, body: draft.stream }
  }
  if (isHead) draft.body = undefined
  draft.end()
  return draft as Reply
}
