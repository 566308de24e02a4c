import { encodingsOf } from '../body/decode.ts'
import { inflate } from '../body/inflate.ts'
import { type BodyBytes, rawBodyOf } from '../body/raw-body.ts'
import { openBody, toStream } from '../body/stream.ts'
import type { Context } from '../context/context.ts'
import type { EventContext } from '../context/event-context.ts'
import { eventId } from '../context/event-id.ts'
import { type Limits, withLimits } from '../context/limits.ts'
import { defineComposable } from '../context/slots.ts'
import { clientIp, forwardedFor, type IpOptions, peerIp } from './client-ip.ts'
import { requestUrl } from './url.ts'
import { useHeaders } from './use-headers.ts'

export interface RequestView {
  readonly method: string
  /** The path and the query. */
  readonly url: string
  readonly headers: Record<string, string | undefined>
  /** The web `Request`. Reading its body gets around the limits. */
  readonly rawRequest: Request
  readonly raw: Request
  /** Aborts only if the client leaves early. */
  readonly signal: AbortSignal
  reqId(): string
  /** The peer's address, or with `trustProxy` the client's. */
  getIp(options?: IpOptions): string
  getIpList(): { remoteIp: string; forwarded: string[] }
  isCompressed(): boolean
  /** Reads, decodes and caches the body. */
  rawBody(): Promise<BodyBytes>
  /** The decoded body as it arrives, under the same limits. It can be read once. */
  bodyStream(): ReadableStream<Uint8Array>
  getMaxCompressed(): number
  setMaxCompressed(bytes: number): void
  getMaxInflated(): number
  setMaxInflated(bytes: number): void
  getMaxRatio(): number
  setMaxRatio(ratio: number): void
  getReadTimeoutMs(): number
  setReadTimeoutMs(ms: number): void
}

// A class, since an object literal with getters is many times slower to make.
class LazyMembers {
  readonly #ctx: Context

  constructor(ctx: Context) {
    this.#ctx = ctx
  }

  get url(): string {
    return this.#ctx.get(requestUrl)
  }

  get headers(): RequestView['headers'] {
    return useHeaders(this.#ctx)
  }

  get rawRequest(): Request {
    return this.#ctx.exchange.request()
  }

  get raw(): Request {
    return this.rawRequest
  }

  get signal(): AbortSignal {
    return this.#ctx.signal
  }
}

/**
 * Reads the request line, the client's address and the raw body, and changes this request's limits.
 *
 * @example
 * const { setMaxInflated, rawBody } = useRequest()
 * setMaxInflated(50_000_000)
 * await save(await rawBody())
 */
export const useRequest: (ctx?: EventContext) => RequestView = /* @__PURE__ */ defineComposable((ctx) => {
  ctx.exchange.keep?.()
  const setter = (name: keyof Limits) => (value: number) => {
    ctx.limits = withLimits(ctx.limits, { [name]: value })
  }
  return Object.assign(new LazyMembers(ctx), {
    method: ctx.exchange.method,
    reqId: () => ctx.get(eventId),
    getIp: (options?: IpOptions) => clientIp(ctx, options),
    getIpList: () => ({ remoteIp: peerIp(ctx), forwarded: forwardedFor(ctx) }),
    isCompressed: () => encodingsOf(ctx).length > 0,
    rawBody: () => rawBodyOf(ctx),
    bodyStream: () => toStream(openBody(ctx, inflate)),
    getMaxCompressed: () => ctx.limits.maxCompressed,
    setMaxCompressed: setter('maxCompressed'),
    getMaxInflated: () => ctx.limits.maxInflated,
    setMaxInflated: setter('maxInflated'),
    getMaxRatio: () => ctx.limits.maxRatio,
    setMaxRatio: setter('maxRatio'),
    getReadTimeoutMs: () => ctx.limits.readTimeoutMs,
    setReadTimeoutMs: setter('readTimeoutMs'),
  })
})
