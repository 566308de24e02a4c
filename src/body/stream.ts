import type { Context } from '../context/context.ts'
import type { BodySource } from '../runtime/exchange.ts'
import { decoderFor } from './decode.ts'
import { bodyFailure, checkSize, claimBody, declaredLength, readBody, startDeadline } from './read.ts'
import type { Inflater } from './zlib.ts'

/** The decoded body, chunk by chunk, under the limits. Throws at once for what the headers already tell. */
export function openBody(ctx: Context, inflater?: Inflater): BodySource {
  const { exchange, limits } = ctx
  // The ratio is judged over the whole body, so an encoded one is read whole.
  if (ctx.body || exchange.preread || decoderFor(ctx, inflater)) {
    let whole: Promise<Uint8Array> | undefined = readBody(ctx, inflater)
    return {
      async read() {
        const bytes = await whole
        whole = undefined
        // A copy, since a consumer may detach or change what it is given.
        return bytes?.length ? new Uint8Array(bytes) : undefined
      },
      release() {},
    }
  }

  checkSize(declaredLength(ctx) ?? 0, limits.maxInflated)
  claimBody(ctx)
  const source = exchange.body()
  let received = 0
  let waitedMs = 0
  return {
    async read() {
      // Only the waits for the client count, and each KiB that it sends earns it a second more.
      const budget = limits.readTimeoutMs + Math.min(0, (received / 1024) * 1000 - waitedMs)
      const started = Date.now()
      let timer: ReturnType<typeof startDeadline>
      try {
        const chunk = await new Promise<Uint8Array | undefined>((resolve, reject) => {
          timer = startDeadline(limits.readTimeoutMs && Math.max(1, budget), reject)
          Promise.resolve(source?.read()).then(resolve, reject)
        })
        waitedMs += Date.now() - started
        received += chunk?.length ?? 0
        checkSize(received, limits.maxInflated)
        return chunk
      } catch (error) {
        source?.release()
        throw bodyFailure(ctx, error)
      } finally {
        clearTimeout(timer)
      }
    },
    release: () => source?.release(),
  }
}

/** A stream that reads nothing until it is read. */
export function toStream(source: BodySource): ReadableStream<Uint8Array> {
  return new ReadableStream(
    {
      async pull(controller) {
        const chunk = await source.read()
        if (chunk) controller.enqueue(chunk)
        else controller.close()
      },
      cancel: () => source.release(),
    },
    { highWaterMark: 0 },
  )
}
