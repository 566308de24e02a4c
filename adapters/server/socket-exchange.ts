import type { Reply } from '../../src/runtime/exchange.ts'
import { FetchExchange, responseInit } from '../../src/runtime/fetch-exchange.ts'
import { drain } from './drain.ts'
import type { ServerState } from './lifecycle.ts'

/** What Bun and Deno share: a `Request` that came from a socket, and a server that measures bodies itself. */
export class SocketExchange extends FetchExchange {
  /** Absent under `export default app`, where the runtime owns the server. */
  declare server?: ServerState | undefined

  /** `request.url` is built from it: by Deno unchecked, and by Bun with any port. */
  readonly host = this.header('host')

  wholeBody(): Promise<Uint8Array> | undefined {
    return this.fields.has('transfer-encoding') ? undefined : this.incoming.bytes()
  }

  protected override discard(reader: ReadableStreamDefaultReader<Uint8Array>): void {
    void drain(
      () => reader.read(),
      () => super.discard(reader),
    )
  }

  protected override toResponse(reply: Reply): Response {
    if (reply.upgrade) return reply.upgrade(reply) as Response
    if (reply.status === 408 || this.server?.closing) reply.headers.connection = 'close'
    return new Response(reply.body as BodyInit, responseInit(reply))
  }
}
