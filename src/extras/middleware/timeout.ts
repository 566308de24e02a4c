import { AsyncLocalStorage } from 'node:async_hooks'
import type { Middleware } from '../../app/route-types.ts'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import { Draft } from '../../context/draft.ts'
import { type Duration, toMilliseconds } from '../../http/headers/duration.ts'
import { LimitError } from '../../http/status/http-error.ts'
import { followDraft } from '../../response/base-response.ts'
import { useResponse } from '../../response/http-response.ts'
import { onFinish } from '../../response/on-finish.ts'
import { isThenable } from '../../values/kinds.ts'
import { checkOption } from '../../values/options.ts'
import { lateWork } from './late-work.ts'

/** The requests whose timeouts the running code is inside of. It tells a late handler from outer middleware. */
const inside = /* @__PURE__ */ new AsyncLocalStorage<Scope>()

interface Scope {
  ctx: Context
  outer: Scope | undefined
  /** What the code inside writes to once its time has run out. Nobody sends it. */
  scratch?: Draft
}

/**
 * Answers 503 if no reply has begun in time, and aborts `useRequest().signal` with a `TimeoutError`.
 * A number is in seconds.
 *
 * @example
 * app.use('/api/*', timeout('5s'))
 */
export function timeout(duration: Duration): Middleware {
  const ms = toMilliseconds(duration)
  checkOption('duration', ms > 0 && ms < 2 ** 31, 'a time from 1 ms to 24 days')
  return (next) => {
    const ctx = contextOf()
    const scope: Scope = { ctx, outer: inside.getStore() }
    // So that work which follows the signal only if there is one, as the proxy does, finds it.
    void ctx.signal
    const started = performance.now()
    const result = inside.run(scope, next)
    if (!isThenable(result)) return result
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => {
          if (ctx.responded || ctx.draft.takeover) return
          // Not the result itself, which may be a `Response`: see `mergeResponse`.
          ctx.get(lateWork).push(Promise.allSettled([result]).then(() => {}))
          cutOff(scope)
          reject(new LimitError(503, 'The request timed out'))
        },
        ms - (performance.now() - started),
      )
      const settled = (deliver: typeof reject, failed: boolean) => (outcome: unknown) => {
        clearTimeout(timer)
        if (!scope.scratch) deliver(outcome)
        else if (!failed) scope.scratch.hold(outcome)
        else if (!/^(Abort|Timeout)Error$/.test((outcome as Error | undefined)?.name ?? ''))
          ctx.report(outcome)
      }
      result.then(settled(resolve, false), settled(reject, true))
    })
  }
}

/** From now on the code inside sees a request that has been answered, with a draft of its own. */
function cutOff(scope: Scope): void {
  const { ctx } = scope
  // Unchecked, and outer middleware may yet send it.
  if (ctx.draft.check) ctx.draft.check = ctx.draft.body = undefined
  // So that a hook which the late handler adds is told of the real reply.
  onFinish(() => {}, ctx)
  scope.scratch = new Draft()
  scope.scratch.end()
  if (ctx.get(lateWork).length === 1) splitViews(ctx)
  const reason = new DOMException('The request timed out', 'TimeoutError')
  // Until it is read, a stack holds its functions, and these the handler's result.
  void reason.stack
  inside.run(scope, () => ctx.run(() => ctx.abort(reason)))
}

function splitViews(ctx: Context): void {
  const { draft } = ctx
  let { responded } = ctx
  const scratch = (): Draft | undefined => {
    let scope = inside.getStore()
    while (scope && !(scope.ctx === ctx && scope.scratch)) scope = scope.outer
    return scope?.scratch
  }
  followDraft(useResponse(ctx), () => ctx.draft)
  Object.defineProperties(ctx, {
    draft: { get: () => scratch() ?? draft },
    responded: {
      get: () => responded || !!scratch(),
      set(value: boolean) {
        if (!scratch()) responded = value
      },
    },
  })
}
