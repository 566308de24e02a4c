import { upgraderFor } from '../../src/extras/ws/upgrade.ts'
import { headerLines } from '../../src/http/headers/headers.ts'
import { trackSocket } from '../server/track-socket.ts'
import { BunExchange } from './exchange.ts'

const PROTOCOL = 'sec-websocket-protocol'

export const upgradeWebSocket = /* @__PURE__ */ upgraderFor((exchange, session) => {
  if (!(exchange instanceof BunExchange)) return undefined
  return (reply) => {
    trackSocket(exchange.server, session)
    const lines = headerLines(reply.headers)
    // Bun would choose the first subprotocol that the client offers. Given an empty one, it sends none.
    if (!reply.headers[PROTOCOL] && exchange.header(PROTOCOL)) lines.push([PROTOCOL, ''])
    const options = lines.length ? { data: session, headers: new Headers(lines) } : { data: session }
    // Bun ignores the response once it has upgraded.
    return new Response(null, { status: exchange.upgrade(options) ? 200 : 400 })
  }
})
