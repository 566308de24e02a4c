import { Context, storage } from '../context/context.ts'
import type { Exchange } from '../context/exchange.ts'
import { HttpError } from '../http/status/http-error.ts'
import { settle } from '../response/send.ts'
import type { Match } from '../router/lookup.ts'
import { canonicalPath } from '../router/path.ts'
import { ANY_METHOD, paramsOf } from '../router/router.ts'
import { isThenable } from '../values/kinds.ts'
import { nextCovering, runMiddleware, runRoute } from './pipeline.ts'
import { preflights } from './preflight.ts'
import type { Route, RouteTable, Scope } from './routes.ts'
import type { AppState } from './state.ts'
import { middlewareOf, scopeFor, tableOf } from './table.ts'

/** Answers one request: `exchange.send` is called once, now or later. Never throws. */
export function dispatch(app: AppState, exchange: Exchange): void {
  const ctx = new Context(exchange, app.settings, app.tasks)
  storage.run(ctx, answer, app, ctx)
}

function answer(app: AppState, ctx: Context): void {
  try {
    const outcome = route(app, ctx)
    if (isThenable(outcome)) settleLater(ctx, outcome)
    else settle(ctx, outcome, false)
  } catch (error) {
    settle(ctx, error, true)
  }
}

function settleLater(ctx: Context, outcome: PromiseLike<unknown>): void {
  ctx.running = Promise.resolve(outcome).then(
    (value) => settle(ctx, value, false),
    (error) => settle(ctx, error, true),
  )
  if (ctx.responded) ctx.waitUntil(ctx.running)
}

function route(app: AppState, ctx: Context): unknown {
  const { exchange } = ctx
  exchange.checkHost?.()
  ctx.path = canonicalPath(exchange.target)
  const table = tableOf(app.router)
  const match = table.router.find(exchange.method, ctx.path)
  const preflight = exchange.method === 'OPTIONS' ? preflights.find?.(ctx, table, match?.route) : undefined
  const found = preflight ? undefined : match?.route
  // Without a route of this method, the app that has the path under another answers.
  const known = found ?? table.router.find(ANY_METHOD, ctx.path)?.route
  const scope = preflight ?? known?.scope ?? scopeFor(table.scopes.get(app) as Scope, ctx.path)
  ctx.settings = scope.settings
  ctx.limits = found?.limits ?? scope.settings.limits
  ctx.route = found
  if (found) ctx.params = paramsOf(match as Match<Route>)

  const stack = found ? middlewareOf(found) : scope.middleware
  const first = nextCovering(ctx, stack, 0)
  return first < stack.length
    ? runMiddleware(ctx, stack, arrive.bind(null, ctx, table, known), first)
    : arrive(ctx, table, known)
}

function arrive(ctx: Context, table: RouteTable, known: Route | undefined): unknown {
  return ctx.route ? runRoute(ctx, known as Route) : miss(ctx, known ? table.router.methodsFor(ctx.path) : [])
}

function miss(ctx: Context, allowed: string[]): unknown {
  const { draft, exchange, settings } = ctx
  if (allowed.length) {
    if (allowed.includes('GET')) allowed.push('HEAD')
    draft.headers.allow = [...new Set([...allowed, 'OPTIONS'])].sort().join(', ')
    if (exchange.method === 'OPTIONS') return undefined
    ctx.miss = 405
    return new HttpError(405)
  }
  ctx.miss = 404
  if (!settings.onNotFound || exchange.decline) return new HttpError(404)
  draft.defaultStatus = 404
  return settings.onNotFound({ params: {} })
}
