import { toStream } from '../body/stream.ts'
import type { Exchange } from '../context/exchange.ts'
import type { BodySource, Reply } from '../context/reply.ts'
import type { Runtime } from '../context/runtime.ts'
import { linesOf } from '../http/headers/headers.ts'
import { StreamBody } from '../response/stream.ts'
import { resolveTarget } from '../router/path.ts'
import { byteLength, isBuffered } from '../values/bytes.ts'

/** An exchange that starts as a `Request` and ends as a `Response`. Adapters extend it. */
export class FetchExchange implements Exchange {
  declare readonly runtime: Runtime
  declare readonly method: string
  declare readonly target: string
  declare decline?: Exchange['decline']
  declare protected readonly incoming: Request
  declare private cachedFields: Headers | undefined
  declare private response: Response | undefined
  declare private resolve: ((response: Response) => void) | undefined

  constructor(runtime: Runtime, request: Request) {
    this.runtime = runtime
    this.method = request.method
    this.target = request.url
    this.incoming = request
    this.cachedFields = this.response = this.resolve = undefined
  }

  protected fields(): Headers {
    this.cachedFields ??= this.incoming.headers
    return this.cachedFields
  }

  header(name: string): string | undefined {
    return this.fields().get(name) ?? undefined
  }

  headers(): Record<string, string> {
    return Object.fromEntries(linesOf(this.fields()))
  }

  origin(): string {
    return resolveTarget(this.target).origin
  }

  request(): Request {
    return this.incoming
  }

  hasBody(): boolean {
    return this.header('content-length') !== '0' && !!this.incoming.body
  }

  body(): BodySource | undefined {
    const reader = this.incoming.body?.getReader()
    return reader && { read: async () => (await reader.read()).value, release: () => this.discard(reader) }
  }

  protected discard(reader: ReadableStreamDefaultReader<Uint8Array>): void {
    reader.cancel().catch(() => {})
  }

  ip(): string {
    return ''
  }

  env(): unknown {
    return this.runtime.env()
  }

  waitUntil(_work: Promise<unknown>): void {}

  watch(onLeave: () => void, _responded: boolean): void {
    const { signal } = this.incoming
    if (signal.aborted) onLeave()
    else signal.addEventListener('abort', onLeave)
  }

  send(reply: Reply): void {
    const response = this.toResponse(reply)
    if (this.resolve) this.resolve(response)
    else this.response = response
    this.resolve = undefined
  }

  /**
   * The response, or a promise of it if the app is still at work. To be called once: the exchange lets go of it,
   * since on Deno all that a context holds is copied by the next garbage collection, even after its request.
   */
  result(): Response | Promise<Response> {
    const { response } = this
    this.response = undefined
    return (
      response ??
      new Promise((resolve) => {
        this.resolve = resolve
      })
    )
  }

  protected toResponse({ status, headers, body }: Reply): Response {
    if (isBuffered(body)) headers['content-length'] = String(byteLength(body))
    return withHeaders(
      new Response(body instanceof StreamBody ? toStream(body) : (body as BodyInit), { status }),
      headers,
    )
  }
}

/** Runtimes set headers on a response faster than they read them from its options: Deno several times so. */
export function withHeaders(response: Response, headers: Reply['headers']): Response {
  const fields = response.headers
  for (const name in headers) {
    const value = headers[name] as string | string[]
    if (typeof value === 'string') fields.set(name, value)
    else for (const [index, line] of value.entries()) fields[index ? 'append' : 'set'](name, line)
  }
  return response
}
