import { Gzip, gzipSync } from 'fflate/browser'
import type { Middleware } from '../../app/route-types.ts'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import { mediaType } from '../../http/content/media-type.ts'
import { preferred } from '../../http/content/negotiate.ts'
import { addHook } from '../../response/hooks.ts'
import { ByteSink, isBuffered, toBytes } from '../../values/bytes.ts'
import { cursorOver, type StreamSource, toChunk } from '../../values/chunks.ts'
import { checkOption } from '../../values/options.ts'

export interface CompressOptions {
  /** A body of fewer bytes is sent as it is. 1024 by default. */
  threshold?: number
}

const COMPRESSIBLE = /^text\/(?!event-stream)|^application\/((x-nd)?json|xml|javascript|wasm)$|\+(json|xml)$/

// No time stamp, so that equal bodies give equal bytes.
const GZIP = { level: 6, mtime: 0 } as const

/**
 * Gzips text, JSON and the like for clients that take it. Streams stay streams; events are left alone.
 *
 * @example
 * app.use(compress())
 */
export function compress({ threshold = 1024 }: CompressOptions = {}): Middleware {
  checkOption('threshold', threshold >= 0, 'a count of bytes')
  const hook = (ctx: Context) => compressReply(ctx, threshold)
  return (next) => {
    addHook(contextOf(), hook)
    return next()
  }
}

function compressReply(ctx: Context, threshold: number): void {
  const { draft } = ctx
  const { headers, body, status } = draft
  const eligible =
    COMPRESSIBLE.test(mediaType(headers['content-type']?.toString())) &&
    !headers['content-encoding'] &&
    !/no-transform/i.test(String(headers['cache-control']))
  if (!eligible) return
  draft.vary('Accept-Encoding')
  if (body === undefined || (status >= 204 && status <= 206)) return
  if (preferred(ctx.header('accept-encoding') || 'identity', ['gzip']) !== 'gzip') return

  const bytes = isBuffered(body) ? toBytes(body) : undefined
  const length = bytes?.length ?? (body instanceof Blob ? body.size : Number(headers['content-length']))
  if (length < threshold) return
  // The bytes are no longer those that a strong tag vouches for.
  if (typeof headers.etag === 'string' && !headers.etag.startsWith('W/')) headers.etag = `W/${headers.etag}`
  if (status === 304) return
  if (bytes) draft.body = gzipSync(bytes, GZIP)
  // HEAD sends no body, and the source has to stay where it can be cancelled.
  else if (ctx.exchange.method !== 'HEAD')
    draft.body = gzipChunks(body instanceof Blob ? body.stream() : (body as StreamSource))
  else if (body instanceof Blob) draft.body = body.stream()

  headers['content-encoding'] = 'gzip'
  delete headers['content-length']
  delete headers['accept-ranges']
}

/** Flushes after each chunk, which `CompressionStream` cannot, so that a slow stream is not held back. */
function gzipChunks(source: StreamSource): ReadableStream<Uint8Array> {
  const chunks = cursorOver(source)
  let output = new ByteSink()
  const gzip = new Gzip(GZIP, (chunk) => output.push(chunk))
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next()
        gzip.push(done ? new Uint8Array() : toChunk(value), done)
        if (!done) gzip.flush(true)
        controller.enqueue(output.bytes())
        output = new ByteSink()
        if (done) controller.close()
      },
      cancel: () => chunks.stop(),
    },
    { highWaterMark: 0 },
  )
}
