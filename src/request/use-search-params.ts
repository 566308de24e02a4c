import { defineComposable } from '../context/slots.ts'
import type { Fields } from '../http/content/fields.ts'
import { queryRecord, rawQuery } from './url.ts'

/**
 * Reads the query string.
 *
 * @example
 * const page = Number(useSearchParams().urlSearchParams().get('page') ?? 1)
 */
export const useSearchParams = /* @__PURE__ */ defineComposable((ctx) => {
  let params: URLSearchParams | undefined
  const rawSearchParams = (): string => ctx.get(rawQuery)
  const jsonSearchParams = <Query = Fields>(): Query => ctx.get(queryRecord) as Query
  const urlSearchParams = (): URLSearchParams => {
    params ??= new URLSearchParams(rawSearchParams())
    return params
  }
  return {
    urlSearchParams,
    params: urlSearchParams,
    /** A record without a prototype. A repeated key gives an array, and so does one that ends in `[]`. */
    jsonSearchParams,
    toJson: jsonSearchParams,
    /** The query with its `?`, or `''`. */
    rawSearchParams,
    raw: rawSearchParams,
  }
})
