import { contextOf } from '../context/current.ts'
import { Draft, MERGE, type Mergeable } from '../context/draft.ts'
import { renderCacheControl, type TCacheControl } from '../http/headers/cache-control.ts'
import { decodeCookieValue } from '../http/headers/cookie-header.ts'
import { type Duration, toHttpDate, toSeconds } from '../http/headers/duration.ts'
import { checkHeader, type HeaderValue } from '../http/headers/headers.ts'
import { renderCookie, type TCookieAttributes, type TSetCookieData } from '../http/headers/set-cookie.ts'
import { checkStatus } from '../http/status/status.ts'
import { isStream } from '../values/chunks.ts'
import { toText } from '../values/text.ts'
import { sendNow } from './send-now.ts'

const DRAFT = Symbol()

/** Turns a response into the body to send. It may set headers on it. */
export interface TWooksResponseRenderer<Body = unknown> {
  render(response: BaseHttpResponse<Body>): unknown
}

// Kept off the class, so that its public type names none of this.
interface Bound extends Mergeable {
  [DRAFT]: Draft
}

export function draftOf(response: object): Draft {
  return (response as Bound)[DRAFT]
}

export function bindDraft(response: object, draft: Draft, mergeInto = merge): void {
  const bound = response as Bound
  bound[DRAFT] = draft
  bound[MERGE] = mergeInto
}

/** Makes a response a view of whichever draft `current` gives at the time. */
export function followDraft(response: object, current: () => Draft): void {
  Object.defineProperty(response, DRAFT, { get: current })
}

function merge(response: object, target: Draft): void {
  const own = draftOf(response)
  if (own === target) return
  for (const [name, value] of Object.entries(own.headers)) target.setHeader(name, value)
  target.adoptCookies(own.cookies?.values() ?? [])
  target.status = own.status || target.status
  target.body = own.body ?? target.body
  target.upgrade = own.upgrade
}

function mergeRendered(renderer: TWooksResponseRenderer): Mergeable[typeof MERGE] {
  return (response, target) => {
    const { body } = draftOf(response)
    const isFinished = isStream(body) || body instanceof Response
    const rendered = isFinished ? body : renderer.render(response as BaseHttpResponse)
    merge(response, target)
    target.body = rendered
  }
}

/**
 * A response that belongs to no request, for a handler to return. Its headers win; cookies add up.
 * Setters chain, and throw on what cannot be sent. Header names are case-insensitive.
 *
 * @example
 * return new BaseHttpResponse().setStatus(201).setHeader('location', '/notes/7').setBody(note)
 */
export class BaseHttpResponse<Body = unknown> {
  /** What each line from `setCookie` was made of. */
  #given: Map<string, TSetCookieData> | undefined

  constructor(renderer?: TWooksResponseRenderer) {
    bindDraft(this, new Draft(), renderer && mergeRendered(renderer))
  }

  /** 0 until it is set. In a `beforeSend` hook, the status that goes out. */
  get status(): number {
    return draftOf(this).status
  }

  set status(code: number) {
    draftOf(this).status = checkStatus(code)
  }

  setStatus(code: number): this {
    this.status = code
    return this
  }

  /** What is sent if the handler returns nothing. */
  get body(): Body | undefined {
    return draftOf(this).body as Body | undefined
  }

  set body(value: Body | undefined) {
    draftOf(this).body = value
    draftOf(this).hold(value)
  }

  setBody(value: Body): this {
    this.body = value
    return this
  }

  /** Whatever a URL cannot hold is percent-encoded; escapes that are already there stay. */
  redirect(location: string | URL, status = 302): this {
    const encoded = toText(location, 'redirect')
      .toWellFormed()
      .replace(/[^!#-;=?-[\]_a-z~]+|%(?![\dA-Fa-f]{2})/g, encodeURIComponent)
    return this.setStatus(status).setHeader('location', encoded)
  }

  /** A `set-cookie` adds to the cookies. */
  setHeader(name: string, value: HeaderValue): this {
    const checked = checkHeader(name, value)
    const key = name.toLowerCase()
    if (key === 'content-length' && !/^\d+$/.test(String(checked))) {
      throw new TypeError('Invalid header "content-length": expected a count of bytes')
    }
    draftOf(this).setHeader(key, checked)
    return this
  }

  /** @deprecated The name that Wooks 0.6 has for `setHeader`. */
  header(name: string, value: HeaderValue): this {
    return this.setHeader(name, value)
  }

  setHeaders(headers: Record<string, HeaderValue>): this {
    for (const [name, value] of Object.entries(headers)) this.setHeader(name, value)
    return this
  }

  getHeader(name: string): string | string[] | undefined {
    const { headers, cookies } = draftOf(this)
    const key = name.toLowerCase()
    if (key === 'set-cookie') return cookies?.size ? [...cookies.values()] : undefined
    return Object.hasOwn(headers, key) ? headers[key] : undefined
  }

  removeHeader(name: string): this {
    const key = name.toLowerCase()
    draftOf(this).setHeader(key)
    return key === 'set-cookie' ? this.clearCookies() : this
  }

  /** A copy of the headers, by their names in lower case, without the cookies. */
  headers(): Record<string, string | string[]> {
    return { ...draftOf(this).headers }
  }

  setContentType(type: string): this {
    return this.setHeader('content-type', type)
  }

  getContentType(): string | undefined {
    return this.getHeader('content-type')?.toString()
  }

  enableCors(origin = '*'): this {
    return this.setHeader('access-control-allow-origin', origin)
  }

  /** The value is percent-encoded. A later cookie replaces one with the same name, domain and path. */
  setCookie(name: string, value: string, attrs: TCookieAttributes = {}): this {
    const line = renderCookie(name, value, attrs)
    this.#given ??= new Map()
    this.#given.set(line, { value, attrs })
    draftOf(this).addCookie(line)
    return this
  }

  /** Queues a whole `Set-Cookie` line as it is. */
  setCookieRaw(line: string): this {
    return this.setHeader('set-cookie', line)
  }

  /** A queued cookie. One that came as a whole line has no `attrs`. */
  getCookie(name: string): TSetCookieData | undefined {
    const line = this.#queued(name).at(-1)?.[1]
    if (line === undefined) return undefined
    return this.#given?.get(line) ?? { value: decodeCookieValue(/=([^;]*)/.exec(line)?.[1] ?? ''), attrs: {} }
  }

  /** Drops a queued cookie. To delete one from the browser, set it with `maxAge: 0`. */
  removeCookie(name: string): this {
    for (const [identity] of this.#queued(name)) draftOf(this).cookies?.delete(identity)
    return this
  }

  clearCookies(): this {
    draftOf(this).cookies?.clear()
    return this
  }

  #queued(name: string): [identity: string, line: string][] {
    return [...(draftOf(this).cookies ?? [])].filter(([identity]) => identity.startsWith(`${name};`))
  }

  setCacheControl(directives: TCacheControl): this {
    return this.setHeader('cache-control', renderCacheControl(directives))
  }

  setAge(age: Duration): this {
    return this.setHeader('age', toSeconds(age))
  }

  setExpires(date: Date | string | number): this {
    return this.setHeader('expires', toHttpDate(date))
  }

  setPragmaNoCache(on = true): this {
    return on ? this.setHeader('pragma', 'no-cache') : this.removeHeader('pragma')
  }

  /** @deprecated Sends it as the reply to the current request, as in Wooks 0.6. Return it instead. */
  async respond(): Promise<void> {
    sendNow(contextOf(), this, false)
  }
}
