import type { Reply } from '../../src/context/reply.ts'
import type { Runtime } from '../../src/context/runtime.ts'
import { StreamBody } from '../../src/response/stream.ts'
import type { ServerState } from '../server/lifecycle.ts'
import { SocketExchange } from '../server/socket-exchange.ts'
import { IDLE_SECONDS } from '../server/timeouts.ts'
import { isPlainResponse } from './open.ts'

/** The part of Bun's `Server` that is used. */
export interface BunServer {
  port: number | undefined
  requestIP(request: Request): { address: string } | null
  timeout(request: Request, seconds: number): void
  upgrade(request: Request, options: { data: unknown; headers?: Headers }): boolean
  stop(closeActiveConnections?: boolean): Promise<void>
}

const FIRST_LOOK_MS = 20
const LATER_LOOKS_MS = 1000

export class BunExchange extends SocketExchange {
  declare private readonly bun: BunServer

  declare private absolute?: Request
  /** Whether the handler went asynchronous. */
  declare private waited: boolean

  constructor(runtime: Runtime, request: Request, bun: BunServer, server?: ServerState) {
    super(runtime, request, server)
    this.bun = bun
    this.waited = false
    // Bun checks the Host, and gives a bare path where it is missing or could change the path.
    this.host = this.target[0] === '/' ? this.header('host') : undefined
  }

  // Without a Host, as in HTTP/1.0, `request.url` is a bare path.
  override request(): Request {
    if (this.target[0] !== '/') return this.incoming
    this.absolute ??= new Request(this.origin() + this.target, this.incoming)
    return this.absolute
  }

  upgrade(options: Parameters<BunServer['upgrade']>[1]): boolean {
    return this.bun.upgrade(this.incoming, options)
  }

  // Asking costs an eighth of a request, so it is not done for every one.
  override ip(): string {
    this.address ??= this.bun.requestIP(this.incoming)?.address
    return this.address ?? ''
  }

  keep(): void {
    this.ip()
  }

  // The idle timeout would cut a slow handler or a quiet stream, so it is off while one runs.
  override result(): Response | Promise<Response> {
    const result = super.result()
    this.waited = result instanceof Promise
    if (this.waited) this.bun.timeout(this.incoming, 0)
    return result
  }

  sendsNatively(): boolean {
    return true
  }

  protected isPlain(response: Response): boolean {
    return isPlainResponse(response)
  }

  /** Nothing tells when Bun has sent a stream by itself, so the idle timeout is put off while the request lasts. */
  private keepAwake(ms: number): void {
    this.runtime.deadline(ms, () => {
      if (!this.bun.requestIP(this.incoming)) return
      this.bun.timeout(this.incoming, IDLE_SECONDS)
      this.keepAwake(LATER_LOOKS_MS)
    })
  }

  protected override toResponse(reply: Reply): Response {
    const { body } = reply
    if (body instanceof StreamBody) {
      this.bun.timeout(this.incoming, 0)
      body.onEnd = () => this.bun.timeout(this.incoming, IDLE_SECONDS)
    } else if (this.waited || body instanceof ReadableStream) {
      this.bun.timeout(this.incoming, IDLE_SECONDS)
      if (body instanceof ReadableStream) this.keepAwake(FIRST_LOOK_MS)
    }
    return super.toResponse(reply)
  }
}
