import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { constants, createBrotliCompress, createDeflate, createGzip, gzipSync } from 'node:zlib'

const squeeze = (megabytes, encoder) =>
  buffer(Readable.from(Array(megabytes).fill(Buffer.alloc(1_000_000))).pipe(encoder))

/** Zeros, by the `Content-Encoding` that they are sent with. */
export async function makeBombs(megabytes) {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: 24 }
  const [gzip, deflate, br] = await Promise.all(
    [createGzip(), createDeflate(), createBrotliCompress({ params })].map((encoder) =>
      squeeze(megabytes, encoder),
    ),
  )
  return { gzip, deflate, br, 'gzip, gzip': gzipSync(gzip) }
}
