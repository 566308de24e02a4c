import type { Context } from '../../../context/context.ts'
import { defineSlot } from '../../../context/slots.ts'

const passed = /* @__PURE__ */ defineSlot((): object[] => [])

/**
 * Whether a limit has yet to count this request. A nested call runs in its caller's place, and one limit may
 * stand both on an app and on its route.
 */
export function isFirstPass(ctx: Context, limit: object): boolean {
  if (ctx.exchange.nested) return false
  const limits = ctx.get(passed)
  if (limits.includes(limit)) return false
  limits.push(limit)
  return true
}
