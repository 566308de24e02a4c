import { upgraderFor } from '../../src/extras/ws/upgrade.ts'
import { headerLines } from '../../src/http/headers/headers.ts'
import { followSocket } from '../generic/web-socket.ts'
import { trackSocket } from '../server/track-socket.ts'
import { deno } from './api.ts'
import { DenoExchange } from './exchange.ts'
import { idleTimeoutOf, watchPeer } from './pings.ts'

export const upgradeWebSocket = /* @__PURE__ */ upgraderFor((exchange, session) => {
  if (!(exchange instanceof DenoExchange)) return undefined
  // Asked for now, since it tells of a client that has left only from the next microtask on.
  const { signal } = exchange.request()
  return (reply) => {
    // An upgrade for a client that has left would never end, and would hold the server open.
    if (signal.aborted) return new Response(null, { status: 400 })
    const { socket, response } = deno.upgradeWebSocket(exchange.request(), {
      idleTimeout: idleTimeoutOf(session),
    })
    for (const [name, value] of headerLines(reply.headers)) response.headers.append(name, value)
    trackSocket(exchange.server, session)
    watchPeer(socket, session)
    followSocket(socket, session)
    socket.addEventListener('open', () => session.open(socket))
    return response
  }
})
