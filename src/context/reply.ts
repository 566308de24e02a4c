import type { HeaderRecord } from '../http/headers/headers.ts'

/** A body, chunk by chunk. `read` gives nothing at the end, and rejects if the body is incomplete. */
export interface BodySource {
  read(): Promise<Uint8Array | undefined>
  /** No more is wanted. An adapter then drains the rest of an upload, or closes the connection. */
  release(): void
}

/** A body that is sent as it is made. */
export interface ReplyStream extends BodySource {
  /** The bytes that have been read. */
  readonly sent: number
  /** Whether all of them have. */
  readonly completed: boolean
  /** Is told when the last chunk has been read. */
  onEnd: (() => void) | undefined
}

/** A finished reply. A body of string or bytes has no `content-length`: whoever writes it measures it. */
export interface Reply {
  status: number
  headers: HeaderRecord
  body: string | Uint8Array | Blob | ReadableStream<Uint8Array> | ReplyStream | undefined
  /** Takes the place of sending the reply, as to hand the connection over. Gives the runtime's response, if it needs one. */
  upgrade?: ((reply: Reply) => Response | undefined) | undefined
}

/** How a reply has ended. */
export interface Finish {
  /** 0 if the client left before there was one. */
  status: number
  /** Of the body, as it went to the runtime. */
  bytes: number
  /** `false` if the client left or the body failed. */
  completed: boolean
}
