import { declaredLength } from '../../body/guards.ts'
import { inflate } from '../../body/inflate.ts'
import { isReadWhole, openBody, toStream } from '../../body/stream.ts'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import type { EventContext } from '../../context/event-context.ts'
import type { UpstreamRequest } from '../../context/runtime.ts'
import { endToEndHeaders, fetchedHeaders } from '../../http/headers/headers.ts'
import { checkFetchMethod } from '../../http/method.ts'
import { HttpError } from '../../http/status/http-error.ts'
import { checkOption } from '../../values/options.ts'
import type { ProxyFilter } from './filter.ts'
import { downstreamHeaders, upstreamHeaders } from './headers.ts'

export interface ProxyOptions {
  /** The request's own by default. */
  method?: string
  /** How long the upstream may be silent before its headers come. 30 000 by default; 0 is off. */
  timeoutMs?: number
  /** By default all pass but `authorization`. */
  reqHeaders?: ProxyFilter
  /** By default all pass. */
  resHeaders?: ProxyFilter
  /** By default none pass. */
  reqCookies?: ProxyFilter
  /** By default none pass. */
  resCookies?: ProxyFilter
  /** Logs the target, and the names of the headers that it is sent. */
  debug?: boolean
}

/**
 * Gives a function that passes the request on to another server. The handler returns its result.
 *
 * @example
 * app.all('/legacy/*', () => useProxy()(`http://127.0.0.1:8080${useRequest().url}`))
 */
export function useProxy(
  ctx?: EventContext,
): (target: string | URL, options?: ProxyOptions) => Promise<Response> {
  const own = contextOf(ctx)
  return (target, options = {}) => forward(own, new URL(target), options)
}

async function forward(ctx: Context, url: URL, options: ProxyOptions): Promise<Response> {
  const { exchange } = ctx
  const { timeoutMs = 30_000 } = options
  const method = options.method?.toUpperCase() ?? exchange.method
  // Bun's and Deno's `fetch` would read a `file:` URL.
  if (!/^https?:$/.test(url.protocol))
    throw new TypeError(`A proxy target is an http or https URL, not ${url.protocol}`)
  checkOption('timeoutMs', timeoutMs >= 0 && timeoutMs < 2 ** 31, 'milliseconds, or 0')
  checkFetchMethod(method)
  const headers = upstreamHeaders(new Headers(exchange.headers()), options.reqHeaders, options.reqCookies)
  // A query or a header's value may be a secret.
  if (options.debug)
    ctx.settings.logger.info(
      `Proxy: ${method} ${url.origin}${url.pathname} with ${[...headers.keys()].join(', ')}`,
    )

  const abort = new AbortController()
  const leave = () => abort.abort(ctx.signal.reason)
  if (ctx.signal.aborted) leave()
  else ctx.signal.addEventListener('abort', leave)

  let timer: ReturnType<typeof setTimeout> | undefined
  let answered = false
  const awaitUpstream = (waiting: boolean): void => {
    clearTimeout(timer)
    if (!waiting || answered || !timeoutMs) return
    timer = setTimeout(
      () => abort.abort(new HttpError(504, 'The upstream server did not answer in time')),
      timeoutMs,
    )
  }

  const body =
    method === 'GET' || method === 'HEAD' ? undefined : await uploadOf(ctx, headers, awaitUpstream, abort)
  let response: Response
  try {
    awaitUpstream(true)
    response = await (exchange.runtime.requestUpstream ?? fetchUpstream)(url, {
      method,
      headers,
      body,
      signal: abort.signal,
    })
  } catch (error) {
    if (abort.signal.aborted) throw abort.signal.reason
    // The cause names the upstream, which is for the log and not for the client.
    ctx.report(error)
    throw new HttpError(502, 'The upstream server could not be reached')
  } finally {
    answered = true
    awaitUpstream(false)
  }

  const { status } = response
  if (status < 200 || status > 599)
    throw new HttpError(502, `The upstream server answered with status ${status}`)
  const upstream = response.url
    ? fetchedHeaders(response, exchange.runtime.fetchDecodes)
    : endToEndHeaders(response.headers)
  const bodiless = status === 204 || status === 205 || status === 304
  return new Response(bodiless ? null : response.body, {
    status,
    headers: downstreamHeaders(upstream, options.resHeaders, options.resCookies),
  })
}

function fetchUpstream(url: URL, request: UpstreamRequest): Promise<Response> {
  return fetch(url, { ...request, redirect: 'manual', duplex: 'half' } as RequestInit)
}

/** The decoded body. Its first chunk is read here, so that most refusals never reach the upstream. */
async function uploadOf(
  ctx: Context,
  headers: Headers,
  awaitUpstream: (waiting: boolean) => void,
  abort: AbortController,
): Promise<UpstreamRequest['body']> {
  const wasWhole = isReadWhole(ctx)
  const source = openBody(ctx, inflate)
  const length = declaredLength(ctx)
  let first = await source.read()
  if (!first || wasWhole) return first
  if (length !== undefined) headers.set('content-length', String(length))
  return toStream({
    async read() {
      // Time spent waiting for the client is not the upstream's silence.
      awaitUpstream(false)
      try {
        return first ?? (await source.read())
      } catch (error) {
        abort.abort(error)
        throw error
      } finally {
        first = undefined
        awaitUpstream(true)
      }
    },
    release: () => source.release(),
  })
}
