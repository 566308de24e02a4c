import type { Context } from '../context/context.ts'
import { cursorOver, type StreamSource, toChunk } from './chunks.ts'

/**
 * Turns a returned stream or iterable into the one kind of stream that adapters send. Each step runs in the
 * request's context and only when the client wants more; the producer stops when the client leaves; and a
 * failure, or a length other than the declared one, is reported and fails the stream.
 */
export function guardStream(ctx: Context, source: StreamSource, length?: number): ReadableStream<Uint8Array> {
  const chunks = cursorOver(source)
  const { signal, exchange } = ctx
  let sent = 0
  let over = false

  const stop = (): void => {
    if (!over) exchange.waitUntil(ctx.run(chunks.stop).catch(() => {}))
    over = true
  }

  const step = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    try {
      const { done, value } = await chunks.next()
      signal.throwIfAborted()
      const chunk = done ? undefined : toChunk(value)
      sent += chunk?.length ?? 0
      if (length !== undefined && (chunk ? sent > length : sent !== length)) {
        throw new Error(`The stream does not have the ${length} bytes of its Content-Length`)
      }
      over = !chunk
      if (chunk) controller.enqueue(chunk)
      else controller.close()
    } catch (error) {
      if (!over) ctx.report(error)
      stop()
      controller.error(error)
    }
  }

  exchange.keep?.()
  if (signal.aborted) stop()
  else signal.addEventListener('abort', stop)
  return new ReadableStream(
    { pull: (controller) => ctx.run(() => step(controller)), cancel: () => void (over || ctx.leave()) },
    { highWaterMark: 0 },
  )
}
