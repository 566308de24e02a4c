import type { Context } from '../context/context.ts'
import { contextOf } from '../context/current.ts'
import type { Draft } from '../context/draft.ts'
import type { EventContext } from '../context/event-context.ts'
import type { Finish } from '../context/reply.ts'
import { defineSlot } from '../context/slots.ts'
import { byteLength, isBuffered } from '../values/bytes.ts'
import { isThenable } from '../values/kinds.ts'
import { checkOption } from '../values/options.ts'

type Hook = (finish: Finish) => unknown

/** How far the reply has come, as the draft knows it. */
function progressOf({ status, body, stream, ended }: Draft, left: boolean): Finish {
  if (stream) return { status, bytes: stream.sent, completed: stream.completed }
  if (left || !ended) return { status: 0, bytes: 0, completed: false }
  return {
    status,
    bytes: isBuffered(body) ? byteLength(body) : ((body as Blob | undefined)?.size ?? 0),
    completed: true,
  }
}

/** Calls back at least once. The first call holds. */
function awaitFinish(ctx: Context, end: (finish: Finish) => void): void {
  const { draft, exchange } = ctx
  const isObserved = exchange.observe?.(end)
  if (!isObserved && !draft.ended) ctx.onLeave(() => draft.ended || end(progressOf(draft, true)))
  draft.onEnd(() => {
    const { left } = ctx
    // The draft ends just before its reply is handed over. No server writes an upgrade as a reply.
    if (!isObserved || draft.status === 101) queueMicrotask(() => end(progressOf(draft, left)))
  })
}

/** Holds the function that adds a hook. All of a request's hooks are told the same. */
const finishHooks = /* @__PURE__ */ defineSlot((ctx) => {
  const hooks: Hook[] = []
  let result: Finish | undefined
  const call = (hook: Hook): void => {
    try {
      const work = hook({ ...(result as Finish) })
      if (isThenable(work)) ctx.waitUntil(work as Promise<unknown>)
    } catch (error) {
      ctx.report(error)
    }
  }
  ctx.exchange.keep?.()
  ctx.draft.isWatched = true
  awaitFinish(ctx, (finish) => {
    result ??= finish
    ctx.run(() => hooks.splice(0).forEach(call))
  })
  return (hook: Hook): void => (result ? ctx.run(() => call(hook)) : void hooks.push(hook))
})

/**
 * Calls `hook` once, in the request's context, when the last byte of the reply has gone to the runtime or the
 * reply was cut. A hook that throws is logged.
 *
 * @example
 * onFinish(({ status, bytes, completed }) => meter.add(bytes, { status, completed }))
 */
export function onFinish(hook: (finish: Finish) => unknown, ctx?: EventContext): void {
  checkOption('hook', typeof hook === 'function', 'a function')
  contextOf(ctx).get(finishHooks)(hook)
}
