import type { Context } from '../context/context.ts'
import type { Limits } from '../context/limits.ts'
import { HttpError, LimitError } from '../http/status/http-error.ts'
import { type Inflater, zlibDecode } from './zlib.ts'

const MAX_ENCODINGS = 3

/** The body's encodings as they were sent, in the order applied. */
export function encodingsOf({ exchange }: Context): string[] {
  const header = exchange.preread ? undefined : exchange.header('content-encoding')
  return header?.match(/[^\s,]+/g)?.filter((name) => name.toLowerCase() !== 'identity') ?? []
}

/**
 * Checks the body's encodings, and gives the function that undoes them, if it has any. The runtime's zlib
 * does the work. `fallback` is for a runtime without one: composables bring it, so other bundles lack it.
 */
export function decoderFor(
  ctx: Context,
  fallback?: Inflater,
): ((input: Uint8Array) => Uint8Array) | undefined {
  const names = encodingsOf(ctx)
  if (!names.length) return undefined
  const zlib = ctx.exchange.runtime.zlib()
  const unsupported = names.find(
    (name) => !(/^((x-)?gzip|deflate)$/i.test(name) ? fallback || zlib : /^br$/i.test(name) && zlib),
  )
  if (unsupported || names.length > MAX_ENCODINGS) {
    ctx.draft.setHeader(
      'accept-encoding',
      zlib ? 'gzip, deflate, br' : fallback ? 'gzip, deflate' : 'identity',
    )
    throw new HttpError(415, `Unsupported Content-Encoding "${unsupported ?? names.join(', ')}"`)
  }
  const { limits } = ctx
  const step: Inflater = (input, name, max) =>
    zlib ? zlibDecode(zlib, input, name, max) : fallback?.(input, name, max)
  return (input) => (input.length ? decode(input, names, limits, step) : input)
}

function decode(input: Uint8Array, names: string[], limits: Limits, step: Inflater): Uint8Array {
  // The budget comes from the bytes on the wire, so nesting encodings earns nothing.
  const byRatio = Math.floor(limits.maxRatio * input.length)
  const max = Math.floor(Math.min(byRatio, limits.maxInflated))
  return names.reduceRight((bytes, sent) => {
    const name = sent.toLowerCase()
    let decoded: Uint8Array | undefined
    try {
      decoded = step(bytes, name, max)
    } catch (error) {
      throw new HttpError(400, `Corrupt or cut-off ${name} body: ${(error as Error).message}`)
    }
    if (decoded) return decoded
    throw new LimitError(
      413,
      byRatio < limits.maxInflated ? 'Compression ratio too high' : 'Inflated body too large',
    )
  }, input)
}
