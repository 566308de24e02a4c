import type { Draft } from '../../src/context/draft.ts'
import { unsendable } from '../../src/response/render.ts'
import { isBuffered } from '../../src/values/bytes.ts'

const SPENT = Symbol('spent')

type Marked = { [SPENT]?: true }

/** The key under which a runtime keeps a response's state. Without it, a response takes the general way. */
export function keyOf(description: string, sample: object = new Response()): symbol {
  return Object.getOwnPropertySymbols(sample).find((key) => key.description === description) ?? Symbol()
}

/** Marks a response as sent, before the runtime does. A `WeakSet` would cost a twentieth of a small request. */
export function spend(response: Response): void {
  checkUnspent(response)
  if (Object.isExtensible(response)) (response as Marked)[SPENT] = true
}

export function checkUnspent(response: Response): void {
  if ((response as Marked)[SPENT]) throw unsendable()
}

/** The text or bytes that a response was made of. Taking them uses it up, as reading its stream would. */
export function takeSource(
  response: Response,
  source: unknown,
  draft: Draft,
): string | Uint8Array | Blob | undefined {
  checkUnspent(response)
  if (draft.isInspected || !(isBuffered(source) || source instanceof Blob)) return undefined
  spend(response)
  return source
}
