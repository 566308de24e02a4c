import { FetchExchange, withHeaders } from '../../src/app/fetch-exchange.ts'
import type { Draft } from '../../src/context/draft.ts'
import type { BodyReceiver } from '../../src/context/exchange.ts'
import type { Reply } from '../../src/context/reply.ts'
import type { Runtime } from '../../src/context/runtime.ts'
import { checkHost } from '../../src/http/headers/host.ts'
import { handOver, holdsNative, isUntouched } from '../generic/as-is.ts'
import { socketBody } from '../generic/batch.ts'
import { drain } from '../generic/drain.ts'
import type { ServerState } from './lifecycle.ts'
import { spend } from './source.ts'

/** Statuses whose replies lose headers or gain one on the general way. */
const AMENDED = [204, 205, 304, 408]

/** What Bun and Deno share: a `Request` that came from a socket, and a server that measures bodies itself. */
export abstract class SocketExchange extends FetchExchange {
  /** Absent under `export default app`, where the runtime owns the server. */
  declare readonly server: ServerState | undefined
  /** The Host header, where nothing has checked it yet. */
  declare host: string | undefined
  declare protected address: string | undefined

  constructor(runtime: Runtime, request: Request, server: ServerState | undefined) {
    super(runtime, request)
    this.server = server
    this.address = undefined
    // Both forget the headers when the reply ends, unless they were asked for before. A timer may want them.
    this.fields()
  }

  checkHost(): void {
    checkHost(this.host)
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

  protected build(body: BodyInit | undefined, { status, headers }: Reply): Response {
    return withHeaders(new Response(body, { status }), headers)
  }

  abstract sendsNatively(hasSignal: boolean): boolean

  /** Whether the body is all in memory, and no header of the response says how to frame it. */
  protected abstract isPlain(response: Response): boolean

  /** See `batched`. */
  protected shortBytes?(): number

  sendAsIs(response: Response, draft: Draft, hasSignal: boolean): boolean {
    if (!isUntouched(this, draft) || AMENDED.includes(response.status) || this.server?.closing) return false
    const fits = draft.nativeBody
      ? this.sendsNatively(hasSignal) &&
        holdsNative(response, draft) &&
        !response.headers.has('transfer-encoding')
      : this.isPlain(response)
    if (!fits) return false
    spend(response)
    draft.merged = response
    return handOver(this, draft, response)
  }

  protected override toResponse(reply: Reply): Response {
    if (reply.upgrade) return reply.upgrade(reply) as Response
    if (reply.status === 408 || this.server?.closing) reply.headers.connection = 'close'
    return this.build(socketBody(reply, this.shortBytes?.()), reply)
  }
}
