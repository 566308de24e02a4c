import { lentRead, takeRefusal } from '../body/state.ts'
import type { Context } from '../context/context.ts'
import { headersOf } from '../http/headers/headers.ts'
import { LimitError } from '../http/status/http-error.ts'
import type { RouteParams } from '../router/match.ts'
import { andThen, attempt, isResponse } from '../values/kinds.ts'
import type { HandlerInput } from './route-types.ts'
import type { Route, ScopedMiddleware } from './routes.ts'
import { validate } from './validation/request.ts'

/** What outer code sees of a returned value: an error is thrown, and a `Response`'s cookies count as set now. */
function returned(ctx: Context, value: unknown): unknown {
  if (value instanceof Error) throw value
  ctx.draft.hold(value)
  const reading = lentRead(ctx)
  if (reading) return reading.then(() => returned(ctx, value))
  const refusal = takeRefusal(ctx)
  if (refusal) throw refusal
  if (isResponse(value)) ctx.draft.adoptCookies(headersOf(value).getSetCookie())
  return value
}

/** The index of the first middleware from `start` on that covers the request, or the length of the stack. */
export function nextCovering(ctx: Context, stack: ScopedMiddleware[], start: number): number {
  let index = start
  while (index < stack.length && stack[index]?.covers?.(ctx.path) === false) index++
  return index
}

/** Runs the middleware that covers the request, from `start` on, around `inner`. */
export function runMiddleware(
  ctx: Context,
  stack: ScopedMiddleware[],
  inner: () => unknown,
  start = 0,
): unknown {
  const index = nextCovering(ctx, stack, start)
  const middleware = stack[index]
  if (!middleware) return andThen(inner(), (value) => returned(ctx, value))

  let called = false
  let failed = false
  let outcome: unknown
  const next = (): unknown => {
    if (called) throw new Error('next() was called twice')
    called = true
    // The middleware has returned and its request is over: a late call must not run the handler.
    if (ctx.responded) return
    try {
      outcome = runMiddleware(ctx, stack, inner, index + 1)
    } catch (error) {
      failed = true
      outcome = error
      throw error
    }
    // A middleware may answer without waiting, and the rejection must not end the process then.
    if (outcome instanceof Promise) outcome.catch(() => takeRefusal(ctx))
    return outcome
  }
  const result = middleware.run(next)
  if (result === outcome && !failed) return result
  return andThen(result, (value) => {
    if (value !== undefined) return returned(ctx, value)
    if (failed) throw outcome
    return outcome
  })
}

/** Runs a route's own middleware, its validation and its handler. */
export function runRoute(ctx: Context, route: Route): unknown {
  const { use, params, query, headers, body } = route.options
  const validates = params || query || headers || body
  const input = { params: ctx.params as RouteParams }
  if (!use && !validates) return runHandler(ctx, route, input)
  const inner = (): unknown =>
    validates
      ? validate(ctx, route.options).then((valid) => {
          // No work starts for a request that `timeout()` has refused meanwhile.
          if (ctx.work?.signal.reason?.name !== 'TimeoutError') return runHandler(ctx, route, valid)
          return undefined
        })
      : runHandler(ctx, route, input)
  return use
    ? runMiddleware(
        ctx,
        [use].flat().map((run) => ({ run })),
        inner,
      )
    : inner()
}

function runHandler(ctx: Context, { handler, fallback }: Route, input: HandlerInput): unknown {
  if (!fallback) return handler(input)
  const handOver = (error: unknown): unknown => {
    if (error instanceof LimitError || ctx.responded) throw error
    if (fallback.options.requestLimits) ctx.limits = fallback.limits
    return runRoute(ctx, fallback)
  }
  return attempt(() => andThen(handler(input), (value) => returned(ctx, value)), handOver)
}
