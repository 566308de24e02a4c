import { isUtf8 } from 'node:buffer'
import { storage } from '../../src/context/context.ts'
import type { Draft } from '../../src/context/draft.ts'
import type { OpenedBody } from '../../src/context/runtime.ts'
import { unsendable } from '../../src/response/render.ts'
import { isAscii } from '../../src/values/bytes.ts'
import { checkUnspent } from '../server/source.ts'

declare const Bun: { peek: (<T>(promise: Promise<T>) => T) & { status(promise: Promise<unknown>): string } }

let sizeOf: ((value: object) => number) | undefined
let emptySize = 0

/** Bun counts a body in a response's size if it holds all of it, and never a stream or a file. */
export function isComplete(response: Response): boolean {
  if (!sizeOf) {
    sizeOf = (process.getBuiltinModule('bun:jsc') as { estimateShallowMemoryUsageOf(value: object): number })
      .estimateShallowMemoryUsageOf
    emptySize = sizeOf(new Response())
  }
  // These count too, and how much depends on how Bun stores text that is not ASCII.
  const text = response.url + response.statusText
  return sizeOf(response) > emptySize + text.length * (isAscii(text) ? 1 : 3)
}

/** `body.locked` would make a stream, which Bun then sends the slow way. A clone shares the bytes. */
function isLocked(response: Response): boolean {
  try {
    response.clone()
    return false
  } catch {
    return true
  }
}

export function isPlainResponse(response: Response): boolean {
  if (response.url || response.bodyUsed || !isComplete(response)) return false
  const { headers } = response
  return !headers.has('content-length') && !headers.has('transfer-encoding') && !isLocked(response)
}

export function openResponse(response: Response, draft: Draft): OpenedBody | undefined {
  checkUnspent(response)
  if (!isComplete(response)) return undefined
  const { headers } = response
  const isTyped = headers.has('content-type')
  // Bun gives a string its type only as it sends it, and tells no code that it was one.
  const exchange = isTyped ? undefined : storage.getStore()?.exchange
  if (exchange?.sendsNatively && exchange.method !== 'HEAD' && !draft.nextHook && !draft.isWatched) {
    draft.nativeBody = response.body
    return undefined
  }
  const reading = response.bytes()
  if (Bun.peek.status(reading) !== 'fulfilled') {
    reading.catch(() => {})
    throw unsendable()
  }
  const bytes = Bun.peek(reading)
  if (!isTyped && looksLikeText(bytes) && (!draft.headers['content-type'] || draft.isDefault('content-type')))
    draft.setHeader('content-type', 'text/plain;charset=UTF-8')
  return draft.isInspected ? new Blob([bytes]).stream() : bytes
}

function looksLikeText(bytes: Uint8Array): boolean {
  return isUtf8(bytes) && !bytes.some((byte) => byte < 9 || (byte > 13 && byte < 27))
}
