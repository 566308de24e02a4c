import { defineSlot } from './slots.ts'

/** Set by `telemetry()`: writes the request's trace into the headers of a request that it causes. */
export const traceWriter = /* @__PURE__ */ defineSlot(
  (): ((headers: Headers) => void) | undefined => undefined,
)
