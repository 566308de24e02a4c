import type { EventContext } from '../context/event-context.ts'
import type { HeaderValue } from '../http/headers/headers.ts'
import type { TCookieAttributes } from '../http/headers/set-cookie.ts'
import { type HttpResponse, useResponse } from './http-response.ts'

export interface TStatusHook {
  value: number
  readonly isDefined?: boolean
}

export interface THeaderHook {
  value: HeaderValue | undefined
  readonly isDefined: boolean
}

export interface TCookieHook {
  readonly name?: string
  readonly type?: 'cookie'
  value: string | undefined
  attrs: TCookieAttributes | undefined
}

function bound<Name extends keyof HttpResponse>(
  ctx: EventContext | undefined,
  ...names: Name[]
): Pick<HttpResponse, Name> {
  const response = useResponse(ctx)
  const members = names.map((name) => [name, (response[name] as () => unknown).bind(response)])
  return Object.fromEntries(members)
}

/**
 * The response's status, as a value to read and assign.
 *
 * @example
 * useStatus().value = 201
 */
export function useStatus(ctx?: EventContext): Required<TStatusHook> {
  const response = useResponse(ctx)
  return {
    get value() {
      return response.status
    },
    set value(code) {
      response.status = code
    },
    get isDefined() {
      return response.status !== 0
    },
  }
}

/**
 * One response header, as a value to read and assign. `undefined` removes it.
 *
 * @example
 * useSetHeader('x-served-by').value = 'eu-1'
 */
export function useSetHeader(name: string, ctx?: EventContext): THeaderHook {
  const response = useResponse(ctx)
  return {
    get value() {
      return response.getHeader(name)
    },
    set value(value: HeaderValue | undefined) {
      if (value === undefined) response.removeHeader(name)
      else response.setHeader(name, value)
    },
    get isDefined() {
      return response.getHeader(name) !== undefined
    },
  }
}

/**
 * One response cookie, whose value and attributes can be assigned in either order.
 *
 * @example
 * const session = useSetCookie('session')
 * session.attrs = { httpOnly: true }
 * session.value = id
 */
export function useSetCookie(name: string, ctx?: EventContext): Required<TCookieHook> {
  const response = useResponse(ctx)
  const queued = () => response.getCookie(name)
  return {
    name,
    type: 'cookie',
    get value() {
      return queued()?.value
    },
    set value(value) {
      if (value === undefined) response.removeCookie(name)
      else response.setCookie(name, value, queued()?.attrs)
    },
    get attrs() {
      return queued()?.attrs
    },
    set attrs(attrs) {
      const value = queued()?.value ?? ''
      // A new path or domain would otherwise leave the old line beside the new one.
      response.removeCookie(name).setCookie(name, value, attrs)
    },
  }
}

/** The response's header methods, safe to destructure. */
export function useSetHeaders(
  ctx?: EventContext,
): Pick<
  HttpResponse,
  'setHeader' | 'getHeader' | 'removeHeader' | 'setContentType' | 'headers' | 'enableCors'
> {
  return bound(ctx, 'setHeader', 'getHeader', 'removeHeader', 'setContentType', 'headers', 'enableCors')
}

/** The response's cookie methods, safe to destructure. `cookies()` gives the lines that will be sent. */
export function useSetCookies(
  ctx?: EventContext,
): Pick<HttpResponse, 'setCookie' | 'getCookie' | 'removeCookie' | 'clearCookies'> & { cookies(): string[] } {
  const response = useResponse(ctx)
  return {
    ...bound(ctx, 'setCookie', 'getCookie', 'removeCookie', 'clearCookies'),
    cookies: () => (response.getHeader('set-cookie') as string[] | undefined) ?? [],
  }
}

/** The response's caching methods, safe to destructure. */
export function useSetCacheControl(
  ctx?: EventContext,
): Pick<HttpResponse, 'setCacheControl' | 'setAge' | 'setExpires' | 'setPragmaNoCache'> {
  return bound(ctx, 'setCacheControl', 'setAge', 'setExpires', 'setPragmaNoCache')
}
