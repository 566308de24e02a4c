import { byteLength, isBuffered } from '../body/bytes.ts'
import { toStream } from '../body/stream.ts'
import { StreamBody } from '../response/stream.ts'
import { resolveTarget } from '../router/path.ts'
import type { BodySource, Exchange, Reply } from './exchange.ts'
import type { Runtime } from './runtime.ts'

/** An exchange that starts as a `Request` and ends as a `Response`. Adapters extend it. */
export class FetchExchange implements Exchange {
  declare readonly runtime: Runtime
  declare readonly method: string
  declare readonly target: string
  declare decline?: Exchange['decline']
  declare protected readonly incoming: Request
  // Bun and Deno forget the headers when the reply ends, unless they were asked for before.
  declare protected readonly fields: Headers
  declare private response: Response | undefined
  declare private resolve: ((response: Response) => void) | undefined

  constructor(runtime: Runtime, request: Request) {
    this.runtime = runtime
    this.method = request.method
    this.target = request.url
    this.incoming = request
    this.fields = request.headers
    this.response = this.resolve = undefined
  }

  header(name: string): string | undefined {
    return this.fields.get(name) ?? undefined
  }

  headers(): Record<string, string> {
    return Object.fromEntries(this.fields)
  }

  origin(): string {
    return resolveTarget(this.target).origin
  }

  request(): Request {
    return this.incoming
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
    this.finish(this.toResponse(reply))
  }

  finish(response: Response): void {
    this.response = response
    this.resolve?.(response)
  }

  /** The response, or a promise of it if the app is still at work. */
  result(): Response | Promise<Response> {
    return (
      this.response ??
      new Promise((resolve) => {
        this.resolve = resolve
      })
    )
  }

  protected toResponse(reply: Reply): Response {
    const { body } = reply
    if (isBuffered(body)) {
      reply.headers['content-length'] = String(byteLength(body))
    }
    return new Response(responseBody(reply), responseInit(reply))
  }
}

export function responseBody({ body }: Reply): BodyInit | undefined {
  return body instanceof StreamBody ? toStream(body) : (body as BodyInit | undefined)
}

export function responseInit({ status, headers }: Reply): ResponseInit {
  for (const name in headers) {
    if (typeof headers[name] !== 'string') return { status, headers: headerLines(headers) }
  }
  return { status, headers: headers as Record<string, string> }
}

export function headerLines(headers: Reply['headers']): [string, string][] {
  return Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  )
}
