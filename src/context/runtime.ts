import type { HeaderLines } from '../http/headers/headers.ts'
import type { Draft } from './draft.ts'

type Decompress = (
  input: Uint8Array,
  options: { info: true; maxOutputLength: number; chunkSize: number },
) => { buffer: Uint8Array; engine: { bytesWritten: number } }

/** The part of `node:zlib` that is used. */
export type Zlib = Record<
  'gunzipSync' | 'inflateSync' | 'inflateRawSync' | 'brotliDecompressSync',
  Decompress
>

export type OpenedBody = string | Uint8Array | Blob | ReadableStream

export interface UpstreamRequest {
  method: string
  /** By their names in lower case. */
  headers: Record<string, string>
  body: Uint8Array | ReadableStream<Uint8Array> | undefined
  signal: AbortSignal
}

export interface UpstreamReply {
  status: number
  /** As they hold for `body`: without the encoding and the length, where it has been decoded. */
  headers: HeaderLines
  body: Uint8Array | ReadableStream<Uint8Array> | null
}

/** What differs between runtimes for as long as the process lives. What differs by request is in `Exchange`. */
export interface Runtime {
  name: string
  /** Whether `NODE_ENV` can be read and is not `production`. */
  inDevelopment(): boolean
  env(): unknown
  zlib(): Zlib | undefined
  /** Calls `expire` after about `ms`, unless the function that it gives is called first. */
  deadline(ms: number, expire: () => void): () => void
  /** Matches the `Content-Encoding` values that this runtime's `fetch` decodes, while it keeps the header. */
  fetchDecodes: RegExp
  /** Stands in for `fetch` in the proxy. It follows no redirect, and decodes no answer to a `Range`. */
  requestUpstream?(url: URL, request: UpstreamRequest): Promise<UpstreamReply>
  /**
   * The body of a `Response` that the runtime shows to be complete, so that no code of the app's is in it.
   * It may leave the body a stream, and say on the draft what it knows of that.
   */
  open?(response: Response, draft: Draft): OpenedBody | undefined
  /** Aborts when a server closes, or the app whose tasks are given. */
  closingSignal?(owner: object): AbortSignal
  /** Runs work that may hold the event loop, so that a burst of it does not starve other requests. */
  pace?(task: () => void): void
}
