import type { Draft } from '../../src/context/draft.ts'
import type { OpenedBody } from '../../src/context/runtime.ts'
import { isBuffered } from '../../src/values/bytes.ts'
import { keyOf, takeSource } from '../server/source.ts'

interface State {
  body?: { source?: unknown; streamOrStatic?: { consumed?: boolean; locked?: boolean } } | null
  headerList?: [string, string][]
}

const FRAMING = /^(content-length|transfer-encoding)$/i

let stateKey: symbol | undefined
let textKey: symbol | undefined

function stateOf(response: Response): State | undefined {
  stateKey ??= keyOf('response')
  return response[stateKey as never]
}

/** The text or bytes of a response that nothing has read, and that has no header on how to frame them. */
export function plainBody(response: Response): string | Uint8Array | undefined {
  textKey ??= keyOf('lazy static body')
  // Until something asks about it, a response that was given no options holds just its text.
  const text: unknown = response[textKey as never]
  const { body, headerList } = stateOf(response) ?? {}
  const source = text ?? (body?.streamOrStatic?.consumed === false && body.source)
  return isBuffered(source) && headerList?.every(([name]) => !FRAMING.test(name)) ? source : undefined
}

export function openResponse(response: Response, draft: Draft): OpenedBody | undefined {
  const body = stateOf(response)?.body
  return body?.streamOrStatic?.locked ? undefined : takeSource(response, body?.source, draft)
}
