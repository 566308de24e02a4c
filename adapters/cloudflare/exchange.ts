import type { Reply } from '../../src/runtime/exchange.ts'
import { FetchExchange, responseBody, responseInit } from '../../src/runtime/fetch-exchange.ts'
import type { Runtime } from '../../src/runtime/runtime.ts'

declare const FixedLengthStream: new (length: number) => TransformStream<Uint8Array, Uint8Array>

export interface ExecutionContext {
  waitUntil(work: Promise<unknown>): void
}

export class WorkerExchange extends FetchExchange {
  readonly #env: unknown
  readonly #execution: ExecutionContext | undefined

  constructor(runtime: Runtime, request: Request, env: unknown, execution?: ExecutionContext) {
    super(runtime, request)
    this.#env = env
    this.#execution = execution
  }

  wholeBody(_length: number, done: (bytes: Uint8Array) => void, fail: (error: unknown) => void): void {
    this.incoming.arrayBuffer().then((buffer) => done(new Uint8Array(buffer)), fail)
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

  protected override toResponse(reply: Reply): Response {
    if (reply.upgrade) return reply.upgrade(reply) as Response
    let body = responseBody(reply)
    const length = reply.headers['content-length']
    // Workers drop the length of any other stream.
    if (length && body instanceof ReadableStream)
      body = body.pipeThrough(new FixedLengthStream(Number(length)))
    // Without `manual`, a body that has a Content-Encoding would be encoded again.
    return new Response(body, { ...responseInit(reply), encodeBody: 'manual' } as ResponseInit)
  }
}
