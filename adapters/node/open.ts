import { toStream } from '../../src/body/stream.ts'
import { storage } from '../../src/context/context.ts'
import type { Draft } from '../../src/context/draft.ts'
import type { OpenedBody } from '../../src/context/runtime.ts'
import { addHook } from '../../src/response/hooks.ts'
import { withWholeBody } from '../../src/response/whole-body.ts'
import { keyOf, takeSource } from '../server/source.ts'
import { NodeExchange } from './exchange.ts'

let state: symbol | undefined
let streamState: symbol | undefined

/** Node 20 shows what a response was made of. Later ones hide it, and only reading tells. */
export function openResponse(response: Response, draft: Draft): OpenedBody | undefined {
  state ??= keyOf('state')
  const inner = (response as unknown as Record<symbol, { body?: { source?: unknown } } | undefined>)[state]
  const source = takeSource(response, inner?.body?.source, draft)
  if (source !== undefined) return source
  const { body } = response
  if (inner || !body || draft.isInspected) return undefined
  draft.readWhole = () => readIfWhole(body)
  // For its Content-Length. Not in process, where a sync handler gives its response at once.
  const ctx = storage.getStore()
  if (ctx?.exchange instanceof NodeExchange) addHook(ctx, () => withWholeBody(ctx, () => {}))
  return undefined
}

/** The bytes of a stream that is complete, and else a stream of all that it gives. */
async function readIfWhole(stream: ReadableStream<Uint8Array>): Promise<Uint8Array | ReadableStream> {
  if (!isByteStream(stream)) return stream
  const reader = stream.getReader()
  const reads = [reader.read(), reader.read()]
  const [first, second] = await new Promise<ReadableStreamReadResult<Uint8Array>[]>((resolve) => {
    setImmediate(resolve, [])
    Promise.all(reads).then(resolve, () => {})
  })
  if (first?.value && second?.done) return first.value
  return toStream({
    read: async () => (await (reads.shift() ?? reader.read())).value,
    release: () => void reader.cancel().catch(() => {}),
  })
}

/** A response makes one of its text or bytes. An app's own stream seldom is one. */
function isByteStream(stream: ReadableStream): boolean {
  // Asking for a BYOB reader would tell too, but letting go of it makes an error, with its stack.
  streamState ??= keyOf('kState', stream)
  const { controller } = (stream[streamState as never] ?? {}) as { controller?: object }
  return controller instanceof ReadableByteStreamController
}
