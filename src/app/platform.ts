import type { Runtime } from '../context/runtime.ts'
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

/** A runtime, with its ways to bring requests to an app. */
export interface Platform<App> extends Runtime {
  /** Reads the arguments of `app.fetch`. Gives nothing for a call made in process. */
  accept(request: Request, first: unknown, second: unknown): FetchExchange | undefined
  listen(app: App, args: ListenArguments): Promise<Listening>
  close?(app: App, options?: CloseOptions): Promise<void>
  toListener?(app: App, onNoMatch?: (req: never, res: never) => void): NodeListener
}
