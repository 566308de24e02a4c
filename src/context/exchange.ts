import type { Draft } from './draft.ts'
import type { RawResponse } from './raw-response.ts'
import type { BodySource, Finish, Reply } from './reply.ts'
import type { Runtime } from './runtime.ts'

/** Is given a whole body, or why there will be none. */
export interface BodyReceiver {
  receive(bytes: Uint8Array): void
  fail(error: unknown): void
}

/**
 * One request and the way back to its client: all that the core knows of a server.
 * The default wraps a `Request`; the Node adapter answers from the `IncomingMessage`.
 */
export interface Exchange {
  readonly runtime: Runtime
  readonly method: string
  /** A path with its query, or an absolute URL. Not yet normalised. */
  readonly target: string
  /** Whether a handler has made this request, through `app.request` or `app.fetch`. */
  readonly nested?: boolean
  /** The app's own server that the request came through. */
  readonly server?: { closing: boolean } | undefined
  /** A body that code in front of the app has already read. */
  readonly preread?: { bytes: Uint8Array; value: unknown } | undefined

  /** Throws for a Host header that is no host, where the server has not checked it. */
  checkHost?(): void
  /** `name` is in lower case. */
  header(name: string): string | undefined
  headers(): Record<string, string>
  /** The scheme and the host that the client asked for. */
  origin(): string
  request(): Request
  hasBody(): boolean
  body(): BodySource | undefined
  /** A quicker way to the whole body, where the server holds the client to its `Content-Length`. */
  wholeBody?(receiver: BodyReceiver, length: number): void
  ip(): string
  env(): unknown
  waitUntil(work: Promise<unknown>): void
  /** Calls back if the client leaves before the reply is complete. */
  watch(onLeave: () => void, responded: boolean): void
  /** Code may ask about the request after the reply: fetch now what the runtime forgets then. */
  keep?(): void

  /** Whether `send` takes a stream that holds no code of the app's, for the runtime to send by itself. */
  sendsNatively?(hasSignal: boolean): boolean
  /**
   * Hands the runtime the app's own `Response`, if the draft adds nothing and its body holds no code of the app's.
   * Building a second one costs as much as all the rest of a small request.
   */
  sendAsIs?(response: Response, draft: Draft, hasSignal: boolean): boolean
  send(reply: Reply): void
  /** Takes a request that has no route (404) or no such method (405) back, in place of a reply. */
  decline?: ((status: number) => boolean) | undefined
  /** The server's own response object, where it has one, with the draft's headers set on it. */
  rawResponse?(draft: Draft): RawResponse
  /** Calls back when the reply has ended, where code can also write one past `send`. `false` if it has begun. */
  observe?(onEnd: (finish: Finish) => void): boolean
  /** Brings what was changed on that object back into the draft. */
  reclaimHeaders?(): void
}
