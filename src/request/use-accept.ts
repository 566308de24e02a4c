import { defineComposable } from '../context/slots.ts'
import { fullType } from '../http/content/content-types.ts'
import { preferred } from '../http/content/negotiate.ts'

/**
 * Tells which types the client takes, honouring `q` and wildcards.
 *
 * @example
 * return useAccept().accepts('text/csv') ? toCsv(rows) : rows
 */
export const useAccept = /* @__PURE__ */ defineComposable((ctx) => {
  const accept = ctx.exchange.header('accept')
  const accepts = (type: string): boolean => preferred(accept, [fullType(type)]) !== undefined
  return {
    accept,
    /** Takes a full type, or a short name such as `json`, `html`, `xml` or `text`. */
    accepts,
    has: accepts,
    acceptsJson: (): boolean => accepts('json'),
    acceptsHtml: (): boolean => accepts('html'),
    acceptsXml: (): boolean => accepts('xml'),
    acceptsText: (): boolean => accepts('text'),
  }
})
