import type { Context } from '../context/context.ts'
import { HttpError, LimitError } from '../errors/http-error.ts'
import type { BodySource } from '../runtime/exchange.ts'
import { ByteSink } from './bytes.ts'
import { decoderFor } from './decode.ts'
import type { Inflater } from './zlib.ts'

/** Starts the timer of a read, and gives what stops it. A delay of 0 is off. */
export function startDeadline(
  ctx: Context,
  ms: number,
  fail: (error: HttpError) => void,
): (() => void) | undefined {
  return ms
    ? ctx.exchange.runtime.deadline(ms, () => fail(new LimitError(408, 'Request body timeout')))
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

/** Gives what `convert` makes of the whole, decoded body. However often it is called, the body is read once. */
export function readBody<T>(
  ctx: Context,
  fallback: Inflater | undefined,
  convert: (bytes: Uint8Array) => T,
): Promise<T> {
  const result = new Promise<T>((resolve, reject) => {
    const deliver = (): void => {
      try {
        ctx.body ??= ctx.exchange.preread?.bytes
        if (!ctx.body) throw ctx.bodyError
        resolve(convert(ctx.body))
      } catch (error) {
        // A handler may start the read and await it later: a client must not end the process meanwhile.
        queueMicrotask(() => {
          result.catch(() => {})
          reject(error)
        })
      }
    }
    if (ctx.body || ctx.bodyError || ctx.exchange.preread) deliver()
    else if (ctx.bodyReaders) ctx.bodyReaders.push(deliver)
    else startReading(ctx, fallback, deliver)
  })
  return result
}

function startReading(ctx: Context, fallback: Inflater | undefined, firstReader: () => void): void {
  claimBody(ctx)
  const { exchange, limits } = ctx
  const readers = [firstReader]
  ctx.bodyReaders = readers
  let source: BodySource | undefined
  let stopTimer: (() => void) | undefined

  const end = (): void => {
    stopTimer?.()
    while (readers.length) readers.pop()?.()
  }
  const fail = (error: unknown): void => {
    if (!readers.length) return
    source?.release()
    bodyFailure(ctx, error)
    end()
  }

  try {
    const decode = decoderFor(ctx, fallback)
    const max = decode ? limits.maxCompressed : limits.maxInflated
    const accept = (bytes: Uint8Array): void => {
      try {
        checkSize(bytes.length, max)
        if (readers.length) ctx.body = decode ? decode(bytes) : bytes
        end()
      } catch (error) {
        fail(error)
      }
    }
    const { pace } = exchange.runtime
    const done = (bytes: Uint8Array): void => {
      stopTimer?.()
      if (decode && pace) pace(() => accept(bytes))
      else accept(bytes)
    }
    const declared = declaredLength(ctx) ?? 0
    checkSize(declared, max)
    stopTimer = startDeadline(ctx, limits.readTimeoutMs, fail)
    if (declared && exchange.wholeBody && !exchange.header('transfer-encoding')) {
      exchange.wholeBody(declared, done, fail)
    } else {
      source = exchange.body()
      gather(source, max).then(done, fail)
    }
  } catch (error) {
    fail(error)
  }
}

async function gather(source: BodySource | undefined, max: number): Promise<Uint8Array> {
  const sink = new ByteSink()
  for (let chunk = await source?.read(); chunk; chunk = await source?.read()) {
    checkSize(sink.length + chunk.length, max)
    sink.push(chunk)
  }
  return sink.bytes()
}
