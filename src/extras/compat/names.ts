// The names of Wooks 0.7 that Ambit has only for the programs that use them. The main entry exports them.
import type { HttpAppOptions } from '../../app/options.ts'
import type { Optional } from '../../app/route-types.ts'
import { contextOf } from '../../context/current.ts'
import type { EventContext, Slot } from '../../context/event-context.ts'
import { DEFAULT_LIMITS as LIMITS, type Limits } from '../../context/limits.ts'
import type { TCookieAttributes } from '../../http/headers/set-cookie.ts'
import { reasonPhrase } from '../../http/status/status.ts'
import { EHttpStatusCode } from '../../http/status/status-codes.ts'
import type { PathParams } from '../../router/path-params.ts'

export { renderCacheControl } from '../../http/headers/cache-control.ts'
export type { SecurityHeadersOptions } from '../../http/headers/security-headers.ts'
export { WooksURLSearchParams } from '../../request/use-search-params.ts'
export { clearGlobalWooks, type TWooksOptions } from './classes.ts'

export type TWooksHttpOptions = HttpAppOptions
export type TWooksHandler<Result = unknown> = () => Result | Promise<Result>
export type TCookieAttributesInput = TCookieAttributes
export type Key<T> = Slot<T>
export type Cached<T> = Slot<T>
export type Accessor<T> = Slot<T>
export type KnownAcceptType = 'json' | 'html' | 'xml' | 'text'
export type KnownContentType = KnownAcceptType | 'binary' | 'form-data' | 'urlencoded'
export type KnownAuthType = 'basic' | 'bearer'

export interface TProstoRouterPathHandle<Params = PathParams<string, string | number>> {
  getPath(...params: Optional<Params>): string
}

/** The limits of an app that sets none. To change them, use the option `requestLimits`. */
export const DEFAULT_LIMITS: Readonly<Limits> = /* @__PURE__ */ (() => Object.freeze({ ...LIMITS }))()

// No error has these, so the core does without them.
const RARE_PHRASES: Record<number, string> = {
  100: 'Continue',
  101: 'Switching Protocols',
  102: 'Processing',
  103: 'Early Hints',
  207: 'Multi-Status',
  208: 'Already Reported',
  226: 'IM Used',
}

/** Each standard status's reason phrase, by its code. */
export const httpStatusCodes = /* @__PURE__ */ (() =>
  Object.fromEntries(
    Object.values(EHttpStatusCode).map((code) => [code, RARE_PHRASES[code] ?? reasonPhrase(code)]),
  ))() as Record<EHttpStatusCode, string>

/** Calls back with `ctx` as the current context. */
export function run<Result>(ctx: EventContext, callback: () => Result): Result {
  return contextOf(ctx).run(callback)
}
