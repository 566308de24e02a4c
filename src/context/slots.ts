import type { Context, SlotDefinition } from './context.ts'
import { contextOf } from './current.ts'
import type { EventContext, Slot } from './event-context.ts'

let slotCount = 0

export function defineSlot<T>(compute: (ctx: Context) => T): Slot<T> {
  const slot: SlotDefinition<T> = { id: slotCount++, compute }
  return slot
}

export function defineComposable<T>(factory: (ctx: Context) => T): (ctx?: EventContext) => T {
  const slot = defineSlot(factory)
  return (ctx) => contextOf(ctx).get(slot)
}

/**
 * Makes a slot to set and get. Reading it unset throws.
 *
 * @example
 * const user = key<User>('user')
 * current().set(user, ada)
 */
export function key<T>(name: string): Slot<T> {
  return defineSlot(() => {
    throw new Error(`Key "${name}" is not set in this request`)
  })
}

/**
 * Makes a slot that is computed on first use, once for each request.
 *
 * @example
 * const locale = cached((ctx) => ctx.header('accept-language')?.slice(0, 2) ?? 'en')
 * current().get(locale)
 */
export function cached<T>(compute: (ctx: EventContext) => T): Slot<T> {
  return defineSlot(compute)
}

/**
 * Makes a function that is computed once for each request and argument.
 *
 * @example
 * const loadUser = cachedBy((id: string) => db.users.find(id))
 */
export function cachedBy<Arg, T>(
  compute: (arg: Arg, ctx: EventContext) => T,
): (arg: Arg, ctx?: EventContext) => T {
  const slot = defineSlot(() => new Map<Arg, T>())
  return (arg, given) => {
    const ctx = contextOf(given)
    const results = ctx.get(slot)
    if (!results.has(arg)) results.set(arg, compute(arg, ctx))
    return results.get(arg) as T
  }
}

/**
 * Makes a composable whose factory runs once for each request.
 *
 * @example
 * const useTenant = defineWook((ctx) => ({ name: ctx.header('x-tenant') ?? 'public' }))
 */
export function defineWook<T>(factory: (ctx: EventContext) => T): (ctx?: EventContext) => T {
  return defineComposable(factory)
}
