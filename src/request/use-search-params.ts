import { defineComposable } from '../context/slots.ts'
import { type Fields, toFields } from '../http/content/fields.ts'
import { queryRecord, rawQuery } from './url.ts'

/** What `urlSearchParams()` gives. */
export class WooksURLSearchParams extends URLSearchParams {
  /** The parameters as they stand now, in the form of `jsonSearchParams()`. */
  toJson<Query = Fields>(): Query {
    return toFields(this) as Query
  }
}

/**
 * Reads the query string.
 *
 * @example
 * const page = Number(useSearchParams().urlSearchParams().get('page') ?? 1)
 */
export const useSearchParams = /* @__PURE__ */ defineComposable((ctx) => {
  let params: WooksURLSearchParams | undefined
  const rawSearchParams = (): string => ctx.get(rawQuery)
  const jsonSearchParams = <Query = Fields>(): Query => ctx.get(queryRecord) as Query
  const urlSearchParams = (): WooksURLSearchParams => {
    params ??= new WooksURLSearchParams(rawSearchParams())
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
