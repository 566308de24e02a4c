import type { HeaderRecord } from '../http/headers/headers.ts'
import { discard, isStream } from '../values/chunks.ts'
import { isResponse } from '../values/kinds.ts'
import type { Reply, ReplyStream } from './reply.ts'

export const MERGE = Symbol()

/** A value that is a reply of its own, and can write itself into a request's draft. */
export interface Mergeable {
  [MERGE](value: object, target: Draft): void
}

/** A browser keeps one cookie for each name, domain and path. */
function cookieIdentity(line: string): string {
  const [name, domain, path] = [/^([^=;]*)/, /;\s*domain=\s*\.?([^;]*)/i, /;\s*path=([^;]*)/i].map(
    (part) => part.exec(line)?.[1]?.trim() ?? '',
  )
  return `${name};${domain?.toLowerCase()};${path}`
}

/**
 * The reply while it is being put together. `useResponse()` is a view of it, so an app that never calls
 * that ships none of its setters.
 */
export class Draft {
  /** 0 until it is set or rendered. */
  status = 0
  headers: HeaderRecord
  body: unknown
  /** `Set-Cookie` lines, by what makes two of them the same cookie. */
  cookies: Map<string, string> | undefined
  /** The reply needs no more chunks. */
  ended = false
  /** Stands in for the status rules. */
  defaultStatus: number | undefined
  /** See `addHook`. */
  nextHook: (() => void) | undefined
  declare upgrade: Reply['upgrade']
  /** Set by `getRawRes`. Gets the handler's outcome in place of the renderer. */
  declare takeover: ((outcome: unknown, failed: boolean) => void) | undefined
  /** Whether the request was handed on, so that the `Response` is a library's or another server's. */
  declare relayed: boolean | undefined
  /** Set by `cors()`, whose policy such a `Response` must not widen. */
  declare hasCorsPolicy: boolean | undefined
  /** Set on a route with `responses`: gives what may be sent of a handler's outcome. */
  declare check: ((outcome: unknown) => unknown) | undefined
  /** Whether something waits for the last chunk, so that the runtime cannot be left to send the body. */
  declare isWatched: boolean | undefined
  /** Whether a `beforeSend` hook is in use, to which the body of a `Response` is a stream. */
  declare isInspected: boolean | undefined
  /** The `Response` whose body is the reply's. */
  declare merged: Response | undefined
  /** A stream that holds no code of the app's, such as a fetched body. */
  declare nativeBody: unknown
  /** Gives the body of that `Response` as bytes, if it turns out to be complete, and else as a stream. */
  declare readWhole: (() => Promise<unknown>) | undefined
  /** What that gave, which needs no rendering. */
  declare whole: unknown
  /** How far a streamed body has come. */
  declare stream: ReplyStream | undefined
  /** The default headers that nobody has set or removed since. */
  #defaults: HeaderRecord | undefined
  #adopted: Set<string> | undefined
  #atEnd: (() => void)[] | undefined

  constructor(defaults?: HeaderRecord) {
    this.headers = defaults ? { ...defaults } : {}
    this.#defaults = defaults
    if (defaults?.['set-cookie']) this.setHeader('set-cookie', defaults['set-cookie'])
  }

  isDefault(name: string): boolean {
    return !!this.#defaults && Object.hasOwn(this.#defaults, name)
  }

  /** `name` is in lower case, and `value` checked. No value removes the header. */
  setHeader(name: string, value?: string | string[]): void {
    if (this.isDefault(name)) {
      this.#defaults = { ...this.#defaults }
      delete this.#defaults[name]
    }
    if (name === 'set-cookie') for (const line of [value ?? []].flat()) this.addCookie(line)
    if (value === undefined || name === 'set-cookie') delete this.headers[name]
    else this.headers[name] = value
  }

  addCookie(line: string): void {
    this.cookies ??= new Map()
    this.cookies.set(cookieIdentity(line), line)
  }

  /** Takes the cookies of a `Response`. One that was taken before does not undo what was set since. */
  adoptCookies(lines: Iterable<string>, fresh?: boolean): void {
    for (const line of lines) {
      this.#adopted ??= new Set()
      if (fresh || !this.#adopted.has(line)) this.addCookie(line)
      this.#adopted.add(line)
    }
  }

  vary(field: string): void {
    this.headers.vary ??= field
    if (this.headers.vary === field) return
    const fields = String(this.headers.vary).match(/[^\s,]+/g) ?? ([] as string[])
    if (!fields.some((name) => name.toLowerCase() === field.toLowerCase())) {
      this.headers.vary = [...fields, field].join(', ')
    }
  }

  /** Looks after a stream that may become the body, or may yet lose that place to an error or another value. */
  hold(value: unknown): void {
    if (typeof value !== 'object') return
    // Its body is not touched yet, since a runtime makes the stream only then.
    if (value instanceof Response) this.onEnd(() => value === this.merged || this.hold(value.body))
    else if (isResponse(value)) this.hold((value as Response).body)
    if (!isStream(value)) return
    // A Node stream can fail before anything reads it, which must not end the process. Reading reports it.
    const emitter = value as { on?(event: string, listener: () => void): void }
    emitter.on?.('error', () => {})
    this.onEnd(() => (value === this.body && value === this.nativeBody ? undefined : discard(value)))
  }

  /** Calls back once the reply needs no more chunks. */
  onEnd(callback: () => void): void {
    this.#atEnd ??= []
    this.#atEnd.push(callback)
    if (this.ended) this.end()
  }

  end(): void {
    this.ended = true
    if (this.#atEnd) for (const callback of this.#atEnd.splice(0)) callback()
  }
}
