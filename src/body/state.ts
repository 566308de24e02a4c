import type { Context } from '../context/context.ts'
import type { HttpError } from '../http/status/http-error.ts'

/** How far one request's body has been read. */
export class BodyState {
  /** Whether anything has started to read it. */
  taken: boolean | undefined
  /** The whole body, decoded, and until then who waits for it. */
  bytes: Uint8Array | undefined
  readers: (() => void)[] | undefined
  parsed: Promise<unknown> | undefined
  /** Why it could not be read. */
  error: HttpError | undefined
}

export function bodyState(ctx: Context): BodyState {
  ctx.reading ??= new BodyState()
  return ctx.reading as BodyState
}
