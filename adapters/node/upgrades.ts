import { type IncomingMessage, type Server, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { dispatch } from '../../src/app/dispatch.ts'
import type { AppState } from '../../src/app/state.ts'
import type { Runtime } from '../../src/runtime/runtime.ts'
import type { ServerState } from '../server/lifecycle.ts'
import { NodeExchange } from './exchange.ts'

/** Runs WebSocket handshakes through the app like any request, so that a refusal is an ordinary reply. */
export function routeUpgrades(runtime: Runtime, app: AppState, server: Server, state?: ServerState): void {
  server.on('upgrade', (req: IncomingMessage, socket: Socket, head: Buffer) => {
    // Node has taken its own listeners off, and an unheard reset would end the process.
    if (!socket.listeners('error').includes(ignore)) socket.on('error', ignore)
    if (req.method !== 'GET' || req.headers.upgrade?.toLowerCase() !== 'websocket') {
      replayWithoutUpgrade(server, req, socket, head)
      return
    }
    const res = new ServerResponse(req)
    res.shouldKeepAlive = false
    try {
      res.assignSocket(socket)
    } catch {
      // It was pipelined behind a request that is still being answered.
      socket.destroy()
      return
    }
    res.on('finish', () => socket.destroySoon())
    socket.on('drain', () => res.emit('drain'))
    const exchange = new NodeExchange(runtime, req, res, state)
    exchange.upgradeHead = head
    dispatch(app, exchange)
  })
}

function ignore(): void {}

/**
 * Once a server listens for upgrades, Node stops parsing every request that offers one, such as the
 * `Upgrade: h2c` of curl and Java. The offer is declined by handing the connection back without it.
 */
function replayWithoutUpgrade(server: Server, req: IncomingMessage, socket: Socket, head: Buffer): void {
  let text = `${req.method} ${req.url} HTTP/${req.httpVersion}\r\n`
  for (let index = 0; index < req.rawHeaders.length; index += 2) {
    const name = req.rawHeaders[index] as string
    if (name.toLowerCase() !== 'upgrade') text += `${name}: ${req.rawHeaders[index + 1]}\r\n`
  }
  socket.unshift(Buffer.concat([Buffer.from(`${text}\r\n`, 'latin1'), head]))
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket)
}
