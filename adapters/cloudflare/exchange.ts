import { FetchExchange, withHeaders } from '../../src/app/fetch-exchange.ts'
import type { Draft } from '../../src/context/draft.ts'
import type { BodyReceiver } from '../../src/context/exchange.ts'
import type { Reply } from '../../src/context/reply.ts'
import type { Runtime } from '../../src/context/runtime.ts'
import { toBytes } from '../../src/values/bytes.ts'
import { handOver, holdsNative, isUntouched } from '../generic/as-is.ts'
import { socketBody } from '../generic/batch.ts'
import { drain } from '../generic/drain.ts'
import { openResponse } from './open.ts'

declare const FixedLengthStream: new (length: number) => TransformStream<Uint8Array, Uint8Array>

export interface ExecutionContext {
  waitUntil(work: Promise<unknown>): void
}

export class WorkerExchange extends FetchExchange {
  #unwanted: ReadableStreamDefaultReader<Uint8Array> | undefined
  readonly #env: unknown
  readonly #execution: ExecutionContext | undefined

  constructor(runtime: Runtime, request: Request, env: unknown, execution?: ExecutionContext) {
    super(runtime, request)
    this.#env = env
    this.#execution = execution
  }

  wholeBody(receiver: BodyReceiver): void {
    this.incoming.arrayBuffer().then(
      (buffer) => receiver.receive(new Uint8Array(buffer)),
      (error) => receiver.fail(error),
    )
  }

  // No code runs while workerd sends a body by itself, so a client that left could not abort the signal.
  sendsNatively(hasSignal: boolean): boolean {
    return !hasSignal
  }

  sendAsIs(response: Response, draft: Draft, hasSignal: boolean): boolean {
    if (!isUntouched(this, draft) || response.url) return false
    openResponse(response, draft)
    return (
      (!hasSignal || !!draft.readWhole) &&
      holdsNative(response, draft) &&
      // workerd would encode the body again.
      !response.headers.has('content-encoding') &&
      handOver(this, draft, response)
    )
  }

  override ip(): string {
    return this.header('cf-connecting-ip') ?? ''
  }

  override env(): unknown {
    return this.#env
  }

  override waitUntil(work: Promise<unknown>): void {
    this.#execution?.waitUntil(work)
  }

  protected override discard(reader: ReadableStreamDefaultReader<Uint8Array>): void {
    this.#unwanted = reader
  }

  /** workerd resets the connection once a reply has ended, so a 413 goes out at once but ends with the upload. */
  #afterDraining(text: string, { headers }: Reply): BodyInit {
    const upload = this.incoming.body
    const reader = this.#unwanted ?? (upload?.locked === false && upload.getReader())
    if (!reader) return text
    const bytes = toBytes(text)
    headers['content-length'] = String(bytes.length)
    return new ReadableStream({
      start: (controller) => controller.enqueue(bytes),
      pull: (controller) =>
        drain(
          this.runtime.deadline,
          () => reader.read(),
          () => super.discard(reader),
        ).then(() => controller.close()),
    })
  }

  protected override toResponse(reply: Reply): Response {
    const { upgrade } = reply
    // It may hold a `Response`: see `mergeResponse`.
    reply.upgrade = undefined
    if (upgrade) return upgrade(reply) as Response
    let body = socketBody(reply)
    if (reply.status === 413 && typeof body === 'string') body = this.#afterDraining(body, reply)
    const length = reply.headers['content-length']
    // Workers drop the length of any other stream.
    if (length && body instanceof ReadableStream && body !== reply.body)
      body = body.pipeThrough(new FixedLengthStream(Number(length)))
    // Without `manual`, a body that has a Content-Encoding would be encoded again.
    return withHeaders(
      new Response(body, { status: reply.status, encodeBody: 'manual' } as ResponseInit),
      reply.headers,
    )
  }
}
