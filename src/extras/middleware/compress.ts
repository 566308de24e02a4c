import type { Middleware } from '../../app/route-types.ts'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import { mediaType } from '../../http/content/media-type.ts'
import { preferred } from '../../http/content/negotiate.ts'
import { addHook } from '../../response/hooks.ts'
import { withWholeBody } from '../../response/whole-body.ts'
import { isBuffered, toBytes } from '../../values/bytes.ts'
import type { StreamSource } from '../../values/chunks.ts'
import { checkOption } from '../../values/options.ts'
import { gzipBytes, gzipChunks } from './gzip.ts'

export interface CompressOptions {
  /** A body of fewer bytes is sent as it is. 1024 by default. */
  threshold?: number
}

const COMPRESSIBLE = /^text\/(?!event-stream)|^application\/((x-nd)?json|xml|javascript|wasm)$|\+(json|xml)$/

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

function compressReply(ctx: Context, threshold: number): unknown {
  const { draft } = ctx
  const { headers, status } = draft
  const eligible =
    COMPRESSIBLE.test(mediaType(headers['content-type']?.toString())) &&
    !headers['content-encoding'] &&
    !/no-transform/i.test(String(headers['cache-control']))
  if (!eligible) return
  draft.vary('Accept-Encoding')
  if (draft.body === undefined || (status >= 204 && status <= 206)) return
  if (preferred(ctx.header('accept-encoding') || 'identity', ['gzip']) !== 'gzip') return
  return withWholeBody(ctx, () => gzipReply(ctx, threshold))
}

function gzipReply(ctx: Context, threshold: number): void {
  const { draft } = ctx
  const { headers, body, status } = draft
  const bytes = isBuffered(body) ? toBytes(body) : undefined
  const length = bytes?.length ?? (body instanceof Blob ? body.size : Number(headers['content-length']))
  if (length < threshold) return
  // The bytes are no longer those that a strong tag vouches for.
  if (typeof headers.etag === 'string' && !headers.etag.startsWith('W/')) headers.etag = `W/${headers.etag}`
  if (status === 304) return
  if (bytes) draft.body = gzipBytes(bytes)
  // HEAD sends no body, and the source has to stay where it can be cancelled.
  else if (ctx.exchange.method !== 'HEAD')
    draft.body = gzipChunks(body instanceof Blob ? body.stream() : (body as StreamSource))
  else if (body instanceof Blob) draft.body = body.stream()

  headers['content-encoding'] = 'gzip'
  delete headers['content-length']
  delete headers['accept-ranges']
}
