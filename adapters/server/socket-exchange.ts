import type { Reply } from '../../src/runtime/exchange.ts'
import { FetchExchange, responseBody, responseInit } from '../../src/runtime/fetch-exchange.ts'
import { drain } from '../generic/drain.ts'
import type { ServerState } from './lifecycle.ts'

/** What Bun and Deno share: a `Request` that came from a socket, and a server that measures bodies itself. */
export class SocketExchange extends FetchExchange {
  /** Absent under `export default app`, where the runtime owns the server. */
  declare server?: ServerState | undefined

  wholeBody(_length: number, done: (bytes: Uint8Array) => void, fail: (error: unknown) => void): void {
    this.incoming.bytes().then(done, fail)
  }

  protected override discard(reader: ReadableStreamDefaultReader<Uint8Array>): void {
    void drain(
      this.runtime.deadline,
      () => reader.read(),
      () => super.discard(reader),
    )
  }

  protected initFor(reply: Reply): ResponseInit {
    return responseInit(reply)
  }

  protected override toResponse(reply: Reply): Response {
    if (reply.upgrade) return reply.upgrade(reply) as Response
    if (reply.status === 408 || this.server?.closing) reply.headers.connection = 'close'
    return new Response(responseBody(reply), this.initFor(reply))
  }
}
