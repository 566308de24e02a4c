import type { Context } from '../context/context.ts'
import { contextOf } from '../context/current.ts'
import { useRuntime } from '../request/use-runtime.ts'
import { toBytes } from '../values/bytes.ts'
import { type Cursor, cursorOver } from '../values/chunks.ts'
import { isRecord } from '../values/kinds.ts'
import { checkOption } from '../values/options.ts'
import { toJson, toText } from '../values/text.ts'

export interface ServerSentEvent {
  /** What is no string is sent as JSON. */
  data: unknown
  event?: string | null
  id?: string | number | null
  /** How many milliseconds the client waits before it reconnects. */
  retry?: number | null
}

export interface EventStreamOptions {
  /** How long the stream may be quiet before a comment keeps proxies from closing it. 15 000; 0 is off. */
  keepAliveMs?: number
  /** Ends the stream cleanly when `close()` is called, so that a feed does not hold up shutdown. */
  endOnClose?: boolean
}

const COMMENT = ':\n\n'

function formatEvent(item: ServerSentEvent): string {
  if (
    !isRecord(item as unknown) ||
    (Object.keys(item).length && !['data', 'event', 'id', 'retry'].some((name) => name in item))
  ) {
    throw new TypeError('An event is an object such as { data }')
  }
  const { data, event, id, retry } = item
  let text = ''
  for (const [name, value] of Object.entries({ event, id, retry })) {
    if (value === undefined || value === null) continue
    const valid = name === 'retry' ? /^\d+$/ : /^[^\r\n\0]*$/
    if (!valid.test(toText(value, `event ${name}`)))
      throw new TypeError(`Invalid event ${name}: ${JSON.stringify(value)}`)
    text += `${name}: ${value}\n`
  }
  const payload = typeof data === 'string' ? data : toJson(data)
  if (payload === undefined && data !== undefined)
    throw new TypeError(`A ${typeof data} cannot be sent as an event`)
  if (payload !== undefined) text += `data: ${payload.replace(/\r\n?|\n/g, '\ndata: ')}\n`
  return `${text}\n`
}

/** Ends when `close()` is called, without waiting for a source that may be silent for long. */
function untilClosing<Item>(items: Cursor<Item>, ctx: Context): Cursor<Item> {
  const signal = useRuntime(ctx).closing
  let wake = (): void => {}
  const onAbort = () => wake()
  return {
    async next() {
      signal.addEventListener('abort', onAbort)
      try {
        const step = await new Promise<Awaited<ReturnType<typeof items.next>> | undefined>(
          (resolve, reject) => {
            wake = () => resolve(undefined)
            if (signal.aborted) wake()
            else items.next().then(resolve, reject)
          },
        )
        if (step) return step
        // A source that waits watches the request's signal, and would keep the process alive.
        ctx.abort()
        items.stop().catch(() => {})
        return { done: true }
      } finally {
        signal.removeEventListener('abort', onAbort)
      }
    },
    stop() {
      signal.removeEventListener('abort', onAbort)
      return items.stop()
    },
  }
}

/**
 * Sends what an async iterable gives as server-sent events. The handler returns the result.
 *
 * @example
 * app.get('/ticks', () => eventStream((async function* () {
 *   for await (const tick of clock()) yield { event: 'tick', data: tick }
 * })()))
 */
export function eventStream(
  source: AsyncIterable<ServerSentEvent>,
  { keepAliveMs = 15_000, endOnClose }: EventStreamOptions = {},
): Response {
  checkOption('source', source?.[Symbol.asyncIterator], 'an async iterable')
  checkOption('keepAliveMs', keepAliveMs >= 0 && keepAliveMs < 2 ** 31, 'milliseconds, or 0')
  const events = endOnClose ? untilClosing(cursorOver(source), contextOf()) : cursorOver(source)
  let timer: ReturnType<typeof setInterval> | undefined
  const body = new ReadableStream<Uint8Array>(
    {
      // Some servers hold the headers back until the first byte of the body.
      start: (controller) => controller.enqueue(toBytes(COMMENT)),
      async pull(controller) {
        const keepAlive = () => controller.desiredSize === 0 && controller.enqueue(toBytes(COMMENT))
        if (keepAliveMs) timer = setInterval(keepAlive, keepAliveMs)
        try {
          const { done, value } = await events.next()
          if (done) controller.close()
          else controller.enqueue(toBytes(formatEvent(value as ServerSentEvent)))
        } catch (error) {
          await events.stop()
          throw error
        } finally {
          clearInterval(timer)
        }
      },
      async cancel() {
        clearInterval(timer)
        await events.stop()
      },
    },
    { highWaterMark: 0 },
  )
  const headers = {
    'content-type': 'text/event-stream',
    'cache-control': 'no-cache, no-transform',
    'x-accel-buffering': 'no',
  }
  return new Response(body, { headers })
}
