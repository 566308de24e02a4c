import type { IncomingMessage, ServerResponse } from 'node:http'
import { dispatch } from '../../src/app/dispatch.ts'
import type { NodeListener } from '../../src/app/platform.ts'
import type { AppState } from '../../src/app/state.ts'
import { storage } from '../../src/context/context.ts'
import { prereadBody } from './body.ts'
import { NodeExchange } from './exchange.ts'

type NoMatch = (req: never, res: never) => void

/** A listener for a server that someone else owns, or for Express and Connect. */
export function listenerFor(app: AppState, onNoMatch?: NoMatch): NodeListener {
  return (req, res, next) => {
    const exchange = new NodeExchange(app.runtime, req as IncomingMessage, res as ServerResponse)
    exchange.preread = prereadBody(exchange.req)
    const handBack = onNoMatch ? () => onNoMatch(req as never, res as never) : next
    if (handBack) {
      exchange.decline = (status) => {
        if (onNoMatch && status !== 404) return false
        // Outside the context, or what the outer code asks of the app would count as nested.
        storage.run(undefined, () => queueMicrotask(handBack))
        return true
      }
    }
    dispatch(app, exchange)
  }
}
