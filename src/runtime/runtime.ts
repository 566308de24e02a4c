import type { AppState } from '../app/state.ts'
import type { Zlib } from '../body/zlib.ts'
import type { FetchExchange } from './fetch-exchange.ts'

export interface ListenOptions {
  /** 3000 by default; 0 picks a free one. */
  port?: number | string
  /** Every interface by default. */
  hostname?: string
  /** The certificate chain and its key, as PEM text or its bytes. */
  tls?: { cert: string | Uint8Array; key: string | Uint8Array; passphrase?: string }
  /** Lets several processes listen on one port. */
  reusePort?: boolean
}

export interface CloseOptions {
  /** When to cut what still runs. 10 000 by default. */
  timeoutMs?: number
}

export interface Listening {
  url: string
  port: number
  close(options?: CloseOptions): Promise<void>
}

export type ListenArguments =
  | [port?: number | string, hostname?: string, callback?: () => void]
  | [portOrOptions: number | string | ListenOptions, callback?: () => void]

/** A request listener for `node:http`, `node:https`, `node:http2`, Express or Connect. */
export type NodeListener = (req: object, res: object, next?: (error?: unknown) => void) => void

export interface UpstreamRequest {
  method: string
  headers: Headers
  body: Uint8Array | ReadableStream<Uint8Array> | undefined
  signal: AbortSignal
}

/** What differs between runtimes for as long as the process lives. What differs by request is in `Exchange`. */
export interface Runtime {
  name: string
  /** Whether `NODE_ENV` can be read and is not `production`. */
  inDevelopment(): boolean
  env(): unknown
  zlib(): Zlib | undefined
  /** Calls `expire` after about `ms`, unless the function that it gives is called first. */
  deadline(ms: number, expire: () => void): () => void
  /** Matches the `Content-Encoding` values that this runtime's `fetch` decodes, while it keeps the header. */
  fetchDecodes: RegExp
  /** Stands in for `fetch` in the proxy. It follows no redirect. */
  requestUpstream?(url: URL, request: UpstreamRequest): Promise<Response>
  /** Runs work that may hold the event loop, so that a burst of it does not starve other requests. */
  pace?(task: () => void): void
  /** Reads the arguments of `app.fetch`. Gives nothing for a call made in process. */
  accept(request: Request, first: unknown, second: unknown): FetchExchange | undefined
  listen(app: AppState, args: ListenArguments): Promise<Listening>
  close?(app: AppState, options?: CloseOptions): Promise<void>
  toListener?(app: AppState, onNoMatch?: (req: never, res: never) => void): NodeListener
}
