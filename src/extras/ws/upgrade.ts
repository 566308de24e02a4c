import { contextOf } from '../../context/current.ts'
import type { Draft } from '../../context/draft.ts'
import type { Exchange } from '../../context/exchange.ts'
import { HttpError } from '../../http/status/http-error.ts'
import { checkOrigins, isListed, isOwnHost, type Origins } from '../../request/origin.ts'
import { BaseHttpResponse, draftOf } from '../../response/base-response.ts'
import { checkOption } from '../../values/options.ts'
import { Session, type SocketHooks } from './session.ts'

export interface SocketOptions {
  /** A larger message closes the socket with 1009. 1 MiB by default. */
  maxMessageBytes?: number
  /** The origins of other hosts whose pages may connect. */
  origins?: Origins
}

export type UpgradeWebSocket = (hooks: SocketHooks, options?: SocketOptions) => BaseHttpResponse

/** Gives what performs the handshake once the reply is final, or nothing if this exchange has no socket. */
type Accept = (exchange: Exchange, session: Session) => Draft['upgrade']

export function upgraderFor(accept: Accept): UpgradeWebSocket {
  return (hooks, { maxMessageBytes = 1_048_576, origins } = {}) => {
    checkOption('maxMessageBytes', maxMessageBytes >= 1, 'a count of bytes')
    checkOrigins('origins', origins)
    const ctx = contextOf()
    const asks =
      ctx.exchange.method === 'GET' &&
      ctx.header('upgrade')?.toLowerCase() === 'websocket' &&
      /\bupgrade\b/i.test(ctx.header('connection') ?? '')
    if (!asks || ctx.header('sec-websocket-version') !== '13') {
      ctx.draft.setHeader('upgrade', 'websocket')
      ctx.draft.setHeader('sec-websocket-version', '13')
      throw new HttpError(426, 'This route takes WebSocket connections only')
    }
    if (!/^[\da-z+/]{22}==$/i.test(ctx.header('sec-websocket-key') ?? '')) {
      throw new HttpError(400, 'Invalid Sec-WebSocket-Key header')
    }
    // A browser sends cookies with any page's WebSocket, and CORS does not apply.
    const origin = ctx.header('origin')
    if (origin !== undefined && !isOwnHost(ctx, origin) && !isListed(origins, origin)) {
      throw new HttpError(403, 'This origin may not connect')
    }

    const upgrade = accept(ctx.exchange, new Session(ctx, hooks, maxMessageBytes))
    if (!upgrade)
      throw new Error(
        'This request has no socket to upgrade. On a Node server of your own, call attachWebSockets',
      )
    ctx.exchange.keep?.()
    const response = new BaseHttpResponse()
    Object.assign(draftOf(response), { status: 101, upgrade })
    return response
  }
}
