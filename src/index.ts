// What every variant of the main entry shares. Each adds `createHttpApp` and `prepareTestHttpContext`.
export type { HttpApp } from './app/app.ts'
export { type HostInfo, toFetchHandler } from './app/custom-adapter.ts'
export type { HttpAppOptions } from './app/options.ts'
export type { CloseOptions, Listening, ListenOptions } from './app/platform.ts'
export type { Handler, Middleware, RouteHandle, RouteOptions } from './app/route-types.ts'
export type { ValidationIssue } from './app/validate.ts'
export { Wooks } from './app/wooks.ts'
export type { BodyPart } from './body/parts.ts'
export { useBody } from './body/use-body.ts'
export { current, tryGetCurrent } from './context/current.ts'
export type { EventContext, Slot } from './context/event-context.ts'
export { useEventId } from './context/event-id.ts'
export type { TRequestLimits } from './context/limits.ts'
export { useLogger } from './context/logger.ts'
export type { RawResponse } from './context/raw-response.ts'
export type { Logger } from './context/settings.ts'
export { cached, cachedBy, defineWook, key } from './context/slots.ts'
export { attachHook, useHttpContext } from './context/store.ts'
export { contentTypes } from './http/content/content-types.ts'
export type { TCacheControl } from './http/headers/cache-control.ts'
export type { TTimeMultiString } from './http/headers/duration.ts'
export { securityHeaders } from './http/headers/security-headers.ts'
export type { TCookieAttributes, TSetCookieData } from './http/headers/set-cookie.ts'
export { HttpError, type TWooksErrorBody, type TWooksErrorBodyExt } from './http/status/http-error.ts'
export { EHttpStatusCode, type THttpErrorCodes } from './http/status/status-codes.ts'
export { useAccept } from './request/use-accept.ts'
export { useAuthorization } from './request/use-authorization.ts'
export { useCookies } from './request/use-cookies.ts'
export { useHeaders } from './request/use-headers.ts'
export { useRequest } from './request/use-request.ts'
export { useRouteParams } from './request/use-route-params.ts'
export { useRuntime } from './request/use-runtime.ts'
export { useSearchParams, useSearchParams as useUrlParams } from './request/use-search-params.ts'
export {
  type TCookieHook,
  type THeaderHook,
  type TStatusHook,
  useSetCacheControl,
  useSetCookie,
  useSetCookies,
  useSetHeader,
  useSetHeaders,
  useStatus,
} from './response/accessors.ts'
export { BaseHttpResponse } from './response/base-response.ts'
export { eventStream, type ServerSentEvent } from './response/event-stream.ts'
export { HttpResponse, useResponse, WooksHttpResponse } from './response/http-response.ts'
export type { PathParams } from './router/path-params.ts'
export type { TTestHttpContext } from './testing/test-context.ts'
