import type { Limits } from '../context/limits.ts'
import type { Settings } from '../context/settings.ts'
import type { PathTest } from '../router/path-test.ts'
import type { Routable, Router } from '../router/router.ts'
import type { Handler, Middleware, RouteOptions } from './route-types.ts'

export interface RouteDefinition extends Routable {
  path: string
  options: RouteOptions
  handler: Handler
  /** The order of registration, across apps. */
  order: number
}

export interface ScopedMiddleware {
  run: Middleware
  covers?: PathTest | undefined
  /** The literal that every path it covers starts with. */
  head?: string | undefined
}

/** An app as it is reached from one root: with the middleware and settings of the apps around it. */
export interface Scope {
  settings: Settings
  middleware: ScopedMiddleware[]
  /** The prefixes that it is mounted under, as they were written. */
  prefix: string
  /** How many segments they have. */
  depth: number
  /** Every app below it, the deepest first. */
  mounts: { covers: PathTest; scope: Scope }[]
}

export interface Route extends RouteDefinition {
  scope: Scope
  limits: Limits
  /** The middleware that may cover its paths, from its first request on. */
  middleware: ScopedMiddleware[] | undefined
  /** The next handler on the same method and pattern. */
  fallback: Route | undefined
}

export interface RouteTable {
  routes: Route[]
  router: Router<Route>
  /** By the state of each app that shares the router. */
  scopes: Map<object, Scope>
}
