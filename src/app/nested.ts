import { type Context, storage } from '../context/context.ts'
import type { Exchange } from '../context/exchange.ts'
import type { Reply } from '../context/reply.ts'
import { FetchExchange } from './fetch-exchange.ts'
import { nativeRequest } from './native-request.ts'
import type { AppState } from './state.ts'

/** A call made by a handler. It borrows from the caller all but the socket, and hands its cookies back. */
class NestedExchange extends FetchExchange {
  readonly nested = true
  readonly server: Exchange['server']
  readonly #caller: Context

  constructor(app: AppState, request: Request, caller: Context) {
    const headers = new Headers(request.headers)
    for (const name of app.settings.forwardHeaders || []) {
      const value = caller.header(name)
      if (value !== undefined && !headers.has(name)) headers.set(name, value)
    }
    super(caller.exchange.runtime, new Request(request, { headers }))
    this.server = caller.exchange.server
    this.#caller = caller
  }

  override ip(): string {
    return this.#caller.exchange.ip()
  }

  override env(): unknown {
    return this.#caller.exchange.env()
  }

  override waitUntil(work: Promise<unknown>): void {
    this.#caller.waitUntil(work)
  }

  override send(reply: Reply): void {
    this.#caller.draft.adoptCookies([reply.headers['set-cookie'] ?? []].flat(), true)
    super.send(reply)
  }
}

/** The exchange for a call to `app.fetch` or `app.request`. */
export function exchangeFor(app: AppState, given: Request, first?: unknown, second?: unknown): FetchExchange {
  const request = nativeRequest(given)
  const accepted = app.runtime.accept(request, first, second)
  if (accepted) return accepted
  const caller = storage.getStore()
  return caller && !request.bodyUsed && !request.body?.locked
    ? new NestedExchange(app, request, caller)
    : new FetchExchange(app.runtime, request)
}
