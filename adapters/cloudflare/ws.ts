import { withHeaders } from '../../src/app/fetch-exchange.ts'
import { type Accept, upgraderFor } from '../../src/extras/ws/upgrade.ts'
import { followSocket } from '../generic/web-socket.ts'
import { WorkerExchange } from './exchange.ts'

declare const WebSocketPair: new () => { 0: WebSocket; 1: WebSocket & { accept(): void } }

const accept: Accept = (exchange, session) => {
  if (!(exchange instanceof WorkerExchange)) return undefined
  return (reply) => {
    const { 0: client, 1: server } = new WebSocketPair()
    followSocket(server, session)
    // Before the compatibility date 2026-04-07, a Worker must answer the client's close frame itself.
    server.addEventListener('close', ({ code, reason }) => {
      if (server.readyState !== WebSocket.CLOSED)
        server.close(code === 1005 || code === 1006 ? 1000 : code, reason)
    })
    server.accept()
    session.open(server)
    return withHeaders(
      new Response(null, { status: reply.status, webSocket: client } as ResponseInit),
      reply.headers,
    )
  }
}

export const upgradeWebSocket = /* @__PURE__ */ upgraderFor(accept, { ownHandshake: true })
