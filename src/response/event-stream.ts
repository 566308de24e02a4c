import { toBytes } from '../values/bytes.ts'
import { cursorOver } from '../values/chunks.ts'
import { checkOption } from '../values/options.ts'

export interface ServerSentEvent {
  /** What is no string is sent as JSON. */
  data: unknown
  event?: string
  id?: string | number
  /** How many milliseconds the client waits before it reconnects. */
  retry?: number
}

export interface EventStreamOptions {
  /** How long the stream may be quiet before a comment keeps proxies from closing it. 15 000; 0 is off. */
  keepAliveMs?: number
}

const COMMENT = ':\n\n'

function formatEvent({ data, event, id, retry }: ServerSentEvent): string {
  let text = ''
  for (const [name, value] of Object.entries({ event, id, retry })) {
    if (value === undefined) continue
    const valid = name === 'retry' ? /^\d+$/ : /^[^\r\n\0]*$/
    if (!valid.test(String(value))) throw new TypeError(`Invalid event ${name}: ${JSON.stringify(value)}`)
    text += `${name}: ${value}\n`
  }
  const payload = typeof data === 'string' ? data : JSON.stringify(data)
  if (payload !== undefined) text += `data: ${payload.replace(/\r\n?|\n/g, '\ndata: ')}\n`
  return `${text}\n`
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
  { keepAliveMs = 15_000 }: EventStreamOptions = {},
): Response {
  checkOption('source', source?.[Symbol.asyncIterator], 'an async iterable')
  checkOption('keepAliveMs', keepAliveMs >= 0 && keepAliveMs < 2 ** 31, 'milliseconds, or 0')
  const events = cursorOver(source)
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
