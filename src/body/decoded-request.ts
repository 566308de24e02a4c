import type { Context } from '../context/context.ts'
import type { BodySource } from '../context/reply.ts'
import { checkFetchMethod } from '../http/method.ts'
import { bodyFailure } from './guards.ts'
import { openBody, toStream } from './stream.ts'

/** The request at another path, with a body that is decoded and held to the limits once it is read. */
export function decodedRequest(ctx: Context, path: string): Request {
  const { exchange } = ctx
  const { method } = exchange
  const headers = new Headers(exchange.headers())
  for (const name of ['content-encoding', 'content-length', 'transfer-encoding']) headers.delete(name)

  let source: BodySource | undefined
  const lazy: BodySource = {
    async read() {
      try {
        source ??= openBody(ctx)
      } catch (error) {
        throw bodyFailure(ctx, error)
      }
      return source.read()
    },
    release: () => source?.release(),
  }
  const body = method === 'GET' || method === 'HEAD' ? null : toStream(lazy)
  checkFetchMethod(method)
  const init = { method, headers, body, signal: ctx.signal, duplex: 'half' }
  return new Request(exchange.origin() + path, init)
}
