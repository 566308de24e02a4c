import type { RouterOptions } from '../router/variant.ts'
import type { SharedRouter } from './state.ts'

const routers = /* @__PURE__ */ new WeakMap<object, SharedRouter>()

/**
 * A router for several apps to share. Each route still runs with the middleware and limits of its own app.
 *
 * @example
 * const shared = new Wooks()
 * const api = createHttpApp({}, shared)
 * const admin = createHttpApp({}, shared)
 */
export class Wooks {
  constructor(options?: { router?: RouterOptions }) {
    routers.set(this, { apps: [], options: { ...options?.router } })
  }
}

export function routerOf(wooks: Wooks): SharedRouter {
  const router = routers.get(wooks)
  if (!router) throw new TypeError('The second argument of createHttpApp is a new Wooks()')
  return router
}
