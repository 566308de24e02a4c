import { toStream } from '../../src/body/stream.ts'
import { storage } from '../../src/context/context.ts'
import type { Draft } from '../../src/context/draft.ts'
import type { OpenedBody } from '../../src/context/runtime.ts'
import { addHook } from '../../src/response/hooks.ts'
import { withWholeBody } from '../../src/response/whole-body.ts'
import { keyOf, spend, takeSource } from '../server/source.ts'
import { NodeExchange } from './exchange.ts'

let state: symbol | undefined
let streamState: symbol | undefined

/** Node 20 shows what a response was made of. Later ones hide it, and only reading tells. */
export function openResponse(response: Response, draft: Draft): OpenedBody | undefined {
  const { body } = response
  if (!body || body.locked) return undefined
  state ??= keyOf('state')
  const inner = (response as unknown as Record<symbol, { body?: { source?: unknown } } | undefined>)[state]
  const source = takeSource(response, inner?.body?.source, draft)
  if (source !== undefined) return source
  const bytes = inner || draft.isInspected ? undefined : byteQueueOf(body)
  if (!bytes) return undefined
  spend(response)
  // A response closes its stream in a microtask.
  draft.readWhole = () => Promise.resolve().then(() => onlyChunk(bytes) ?? readIfWhole(body))
  // For its Content-Length. Not in process, where a sync handler gives its response at once.
  const ctx = storage.getStore()
  if (ctx?.exchange instanceof NodeExchange) addHook(ctx, () => withWholeBody(ctx, () => {}))
  return undefined
}

/** The bytes of a stream that is complete, and else a stream of all that it gives. */
async function readIfWhole(stream: ReadableStream<Uint8Array>): Promise<Uint8Array | ReadableStream> {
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

interface ByteQueue {
  closeRequested?: boolean
  queue?: { buffer: ArrayBuffer; byteOffset: number; byteLength: number }[]
}

/** The insides of a byte stream. A response makes one of its text or bytes, and an app's own stream seldom is one. */
function byteQueueOf(stream: ReadableStream): ByteQueue | undefined {
  // Asking for a BYOB reader would tell too, but letting go of it makes an error, with its stack.
  streamState ??= keyOf('kState', stream)
  const { controller } = (stream[streamState as never] ?? {}) as { controller?: object }
  return controller instanceof ReadableByteStreamController ? controller[streamState as never] : undefined
}

function onlyChunk({ closeRequested, queue }: ByteQueue): Uint8Array | undefined {
  const chunk = closeRequested && queue?.length === 1 ? queue[0] : undefined
  return chunk?.buffer && new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
}
