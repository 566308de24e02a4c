import { contextOf } from '../context/current.ts'
import type { EventContext } from '../context/event-context.ts'
import { withLeadingSlash } from '../router/pattern.ts'

/**
 * Gives the matched route's method and pattern, with the prefixes that it is mounted under, or `null` on a
 * miss. Middleware can read it before `next()`.
 *
 * @example
 * requests.add(1, { route: useRoute()?.path ?? 'none' }) // '/v1/users/:id'
 */
export function useRoute(ctx?: EventContext): { method: string; path: string } | null {
  const { route } = contextOf(ctx)
  if (!route) return null
  const { prefix } = route.scope
  const path = withLeadingSlash(route.path)
  return { method: route.method, path: prefix && path === '/' ? prefix : prefix + path }
}
