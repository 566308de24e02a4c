import { detachable } from './current.ts'
import type { EventContext } from './event-context.ts'
import { defineComposable } from './slots.ts'

export interface HttpContext<Store> extends EventContext {
  /** A slot by name. The one named `routeParams` holds the route's parameters. */
  store<Name extends keyof Store>(name: Name): { value: Store[Name] | undefined }
}

/**
 * Gives the request's context, with slots that go by name.
 *
 * @example
 * useHttpContext<{ user: User }>().store('user').value = ada
 */
export const useHttpContext = /* @__PURE__ */ defineComposable((ctx) => {
  const stores = new Map<PropertyKey, { value: unknown }>()
  const params = {
    get: () => ctx.params,
    set: (value: typeof ctx.params) => {
      ctx.params = value
    },
  }
  stores.set('routeParams', attachHook({}, params))
  return Object.assign(detachable(ctx), {
    store(name: PropertyKey) {
      if (!stores.has(name)) stores.set(name, { value: undefined })
      return stores.get(name)
    },
  })
}) as <Store = Record<string, unknown>>(ctx?: EventContext) => HttpContext<Store>

/**
 * Defines an accessor on `target` and returns `target`.
 *
 * @example
 * const theme = attachHook({}, { get: () => useCookies().getCookie('theme') })
 */
export function attachHook<Target extends object, Value, Name extends PropertyKey = 'value'>(
  target: Target,
  hook: { get(): Value; set?(value: Value): unknown },
  name: Name = 'value' as Name,
): Target & Record<Name, Value> {
  const accessor = { get: hook.get, set: hook.set, enumerable: true, configurable: true }
  return Object.defineProperty(target, name, accessor) as Target & Record<Name, Value>
}
