import type { Draft } from '../../src/context/draft.ts'
import type { OpenedResponse } from '../../src/context/runtime.ts'
import { keyOf, takeSource } from '../server/source.ts'

type Inner = Record<symbol, unknown>

let keys: Record<'state' | 'text' | 'type', symbol> | undefined

export function openResponse(response: Response, draft: Draft): OpenedResponse | undefined {
  keys ??= {
    state: keyOf('response'),
    text: keyOf('lazy static body'),
    type: keyOf('lazy static content type'),
  }
  const inner = response as unknown as Inner
  // Until its headers are asked for, a response that was given none holds just its text and its type.
  const [text, type] = [inner[keys.text], inner[keys.type]]
  const isPlain = typeof text === 'string' && typeof type === 'string'
  const source = isPlain
    ? text
    : (inner[keys.state] as { body?: { source?: unknown } } | undefined)?.body?.source
  const body = takeSource(response, source, draft)
  return body === undefined ? undefined : [isPlain ? [['content-type', type]] : response.headers, body]
}
