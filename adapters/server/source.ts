import type { Draft } from '../../src/context/draft.ts'
import { unsendable } from '../../src/response/render.ts'
import { isBuffered } from '../../src/values/bytes.ts'

const spent = /* @__PURE__ */ new WeakSet<Response>()

/** The key under which a runtime keeps a response's state. Without it, a response takes the general way. */
export function keyOf(description: string): symbol {
  return (
    Object.getOwnPropertySymbols(new Response()).find((key) => key.description === description) ?? Symbol()
  )
}

/** The text or bytes that a response was made of. Taking them uses it up, as reading its stream would. */
export function takeSource(
  response: Response,
  source: unknown,
  draft: Draft,
): string | Uint8Array | Blob | undefined {
  if (spent.has(response)) throw unsendable()
  if (draft.isInspected || !(isBuffered(source) || source instanceof Blob)) return undefined
  spent.add(response)
  return source
}
