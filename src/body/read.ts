import type { Context } from '../context/context.ts'
import { HttpError, LimitError } from '../errors/http-error.ts'
import type { BodySource } from '../runtime/exchange.ts'
import { ByteSink, NO_BYTES } from './bytes.ts'
import { decoderFor } from './decode.ts'
import type { Inflater } from './zlib.ts'

// A longer delay makes a timer fire at once.
const MAX_DELAY_MS = 2 ** 31 - 1

/** Starts the timer of a read. A delay of 0 is off. */
export function startDeadline(
  ms: number,
  fail: (error: HttpError) => void,
): ReturnType<typeof setTimeout> | undefined {
  return ms && ms <= MAX_DELAY_MS
    ? setTimeout(() => fail(new LimitError(408, 'Request body timeout')), ms)
    : undefined
}

export function checkSize(bytes: number, max: number): void {
  if (bytes > max) throw new LimitError(413, 'Payload Too Large')
}

/** Records why the body failed. Whatever is not a verdict of ours came from a broken connection. */
export function bodyFailure(ctx: Context, error: unknown): HttpError {
  ctx.bodyError ??= error instanceof HttpError ? error : new HttpError(400, 'The request body was cut off')
  return ctx.bodyError
}

export function claimBody(ctx: Context): void {
  if (ctx.bodyTaken) throw new Error('The request body was already read as a stream')
  ctx.bodyTaken = true
}

export function declaredLength({ exchange }: Context): number | undefined {
  const header = exchange.header('content-length')
  return header && /^\d+$/.test(header) ? Number(header) : undefined
}

/** Reads and decodes the whole body, once for each request. */
export function readBody(ctx: Context, inflater?: Inflater): Promise<Uint8Array> {
  ctx.body ??= new Promise((resolve, reject) => {
    const { exchange, limits } = ctx
    if (exchange.preread) return resolve(exchange.preread.bytes)
    claimBody(ctx)
    let source: BodySource | undefined
    let timer: ReturnType<typeof startDeadline>
    const fail = (error: unknown): void => {
      clearTimeout(timer)
      source?.release()
      source = undefined
      // A handler may start the read and await it later: a client must not end the process meanwhile.
      queueMicrotask(() => {
        ctx.body?.catch(() => {})
        reject(bodyFailure(ctx, error))
      })
    }

    try {
      const decode = decoderFor(ctx, inflater)
      const max = decode ? limits.maxCompressed : limits.maxInflated
      const declared = declaredLength(ctx)
      checkSize(declared ?? 0, max)
      const whole = declared === undefined ? undefined : exchange.wholeBody?.()
      source = whole ? undefined : exchange.body()
      if (!whole && !source) return resolve(NO_BYTES)
      timer = startDeadline(limits.readTimeoutMs, fail)
      ;(whole ?? gather(source as BodySource, max)).then((bytes) => {
        try {
          clearTimeout(timer)
          checkSize(bytes.length, max)
          resolve(decode ? decode(bytes) : bytes)
        } catch (error) {
          fail(error)
        }
      }, fail)
    } catch (error) {
      fail(error)
    }
  })
  return ctx.body
}

async function gather(source: BodySource, max: number): Promise<Uint8Array> {
  const sink = new ByteSink()
  for (let chunk = await source.read(); chunk; chunk = await source.read()) {
    checkSize(sink.length + chunk.length, max)
    sink.push(chunk)
  }
  return sink.bytes()
}
