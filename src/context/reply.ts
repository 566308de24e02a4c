import type { HeaderRecord } from '../http/headers/headers.ts'

/** A body, chunk by chunk. `read` gives nothing at the end, and rejects if the body is incomplete. */
export interface BodySource {
  read(): Promise<Uint8Array | undefined>
  /** No more is wanted. An adapter then drains the rest of an upload, or closes the connection. */
  release(): void
}

/** A body that is sent as it is made. */
export interface ReplyStream extends BodySource {
  /** Is told when the last chunk has been read. */
  onEnd: (() => void) | undefined
}

/** A finished reply. A body of string or bytes has no `content-length`: whoever writes it measures it. */
export interface Reply {
  status: number
  headers: HeaderRecord
  body: string | Uint8Array | Blob | ReplyStream | undefined
  /** Hands the connection over in place of sending the reply. Gives the runtime's response, if it needs one. */
  upgrade?: ((reply: Reply) => Response | undefined) | undefined
}
