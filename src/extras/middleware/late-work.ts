import { defineSlot } from '../../context/slots.ts'

/** The handlers that run on after a `timeout` has answered for them. Middleware outside it cannot see them end. */
export const lateWork = /* @__PURE__ */ defineSlot((): PromiseLike<unknown>[] => [])
