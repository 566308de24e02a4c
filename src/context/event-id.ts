import { defineComposable, defineSlot } from './slots.ts'

export const eventId = /* @__PURE__ */ defineSlot((): string => crypto.randomUUID())

/**
 * Gives the request's UUID, made on first use.
 *
 * @example
 * useResponse().setHeader('x-request-id', useEventId().getId())
 */
export const useEventId = /* @__PURE__ */ defineComposable((ctx) => ({
  getId: (): string => ctx.get(eventId),
}))
