import { FetchExchange, responseBody } from '../../src/app/fetch-exchange.ts'
import type { BodyReceiver } from '../../src/context/exchange.ts'
import type { Reply } from '../../src/context/reply.ts'
import type { Runtime } from '../../src/context/runtime.ts'
import { drain } from '../generic/drain.ts'
import type { ServerState } from './lifecycle.ts'

/** What Bun and Deno share: a `Request` that came from a socket, and a server that measures bodies itself. */
export class SocketExchange extends FetchExchange {
  /** Absent under `export default app`, where the runtime owns the server. */
  declare readonly server: ServerState | undefined
  declare protected address: string | undefined

  constructor(runtime: Runtime, request: Request, server: ServerState | undefined) {
    super(runtime, request)
    this.server = server
    this.address = undefined
    // Both forget the headers when the reply ends, unless they were asked for before. A timer may want them.
    this.fields()
  }

  wholeBody(receiver: BodyReceiver): void {
    this.incoming.bytes().then(
      (bytes) => receiver.receive(bytes),
      (error) => receiver.fail(error),
    )
  }

  protected override discard(reader: ReadableStreamDefaultReader<Uint8Array>): void {
    void drain(
      this.runtime.deadline,
      () => reader.read(),
      () => super.discard(reader),
    )
  }

  /** Both runtimes set headers on a response faster than they read them from a record: Deno several times so. */
  protected build(body: BodyInit | undefined, { status, headers }: Reply): Response {
    const response = new Response(body, { status })
    const fields = response.headers
    for (const name in headers) {
      const value = headers[name] as string | string[]
      if (typeof value === 'string') fields.set(name, value)
      else for (const line of value) fields.append(name, line)
    }
    return response
  }

  protected override toResponse(reply: Reply): Response {
    if (reply.upgrade) return reply.upgrade(reply) as Response
    if (reply.status === 408 || this.server?.closing) reply.headers.connection = 'close'
    return this.build(responseBody(reply), reply)
  }
}
