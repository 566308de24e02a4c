import type { Draft } from '../../src/context/draft.ts'
import type { Exchange } from '../../src/context/exchange.ts'
import type { Reply } from '../../src/context/reply.ts'

/** Whether nothing has been added to the reply and nothing waits to see it, so that a `Response` is all of it. */
export function isUntouched(exchange: Exchange, draft: Draft): boolean {
  for (const _ in draft.headers) return false
  return (
    !(draft.status || draft.cookies || draft.nextHook || draft.isWatched || draft.hasCorsPolicy) &&
    exchange.method !== 'HEAD'
  )
}

/** Whether `draft.nativeBody`, such as the body that the proxy has fetched, is the unread body of the response. */
export function holdsNative(response: Response, draft: Draft): boolean {
  const { body } = response
  return !!body && body === draft.nativeBody && !body.locked && !response.bodyUsed
}

export function handOver(exchange: Exchange, draft: Draft, response: Response): true {
  draft.status = response.status
  draft.body = draft.nativeBody
  draft.upgrade = () => response
  draft.end()
  exchange.send(draft as Reply)
  return true
}
