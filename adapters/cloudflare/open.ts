import type { Draft } from '../../src/context/draft.ts'

// An asset, or an object from storage, has a length too, and may be of any size.
const MAX_WHOLE_BYTES = 1_048_576

/** workerd knows the length of a stream that it has made itself, and shows it to `inspect` under this symbol. */
const LENGTH = /* @__PURE__ */ Object.getOwnPropertySymbols(ReadableStream.prototype).find(
  (key) => key.description === 'length',
)

export function openResponse({ body }: Response, draft: Draft): undefined {
  const length = body?.[LENGTH as never] as number | undefined
  // The proxy's body has a length before it has all come.
  if (!length || body === draft.nativeBody) return
  draft.nativeBody = body
  if (length <= MAX_WHOLE_BYTES) draft.readWhole = () => new Response(body).arrayBuffer()
}
