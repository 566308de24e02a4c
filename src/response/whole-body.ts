import type { Context } from '../context/context.ts'
import { bytesOf } from '../values/bytes.ts'

/** Runs `use` once the body of a returned `Response` is bytes, if it is complete. Hooks that need them all ask so. */
export function withWholeBody(ctx: Context, use: () => unknown): unknown {
  const { draft } = ctx
  const { readWhole, body } = draft
  if (!readWhole || body !== draft.merged?.body) return use()
  draft.readWhole = undefined
  return readWhole().then((whole) => {
    draft.body = draft.whole = bytesOf(whole) ?? whole
    draft.hold(whole)
    return use()
  })
}
