import { defineComposable } from '../context/slots.ts'

/**
 * Gives the request's headers, by their names in lower case.
 *
 * @example
 * const agent = useHeaders()['user-agent']
 */
export const useHeaders = /* @__PURE__ */ defineComposable(
  (ctx): Record<string, string | undefined> => ctx.exchange.headers(),
)
