import type { Reply } from '../../src/runtime/exchange.ts'
import type { Runtime } from '../../src/runtime/runtime.ts'
import { SocketExchange } from '../server/socket-exchange.ts'

/** The part of Bun's `Server` that is used. */
export interface BunServer {
  port: number
  requestIP(request: Request): { address: string } | null
  timeout(request: Request, seconds: number): void
  upgrade(request: Request, options: { data: unknown; headers?: Headers }): boolean
  stop(closeActiveConnections?: boolean): Promise<void>
}

export class BunExchange extends SocketExchange {
  declare private readonly bun: BunServer
  declare private address: string | undefined
  declare private absolute: Request | undefined

  constructor(runtime: Runtime, request: Request, bun: BunServer) {
    super(runtime, request)
    this.bun = bun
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

  // Bun's idle timeout would cut a slow handler or a quiet stream, and race our own 408.
  override result(): Response | Promise<Response> {
    const result = super.result()
    if (result instanceof Promise) this.bun.timeout(this.incoming, 0)
    return result
  }

  protected override toResponse(reply: Reply): Response {
    if (typeof reply.body === 'object' && reply.body instanceof ReadableStream)
      this.bun.timeout(this.incoming, 0)
    return super.toResponse(reply)
  }
}
