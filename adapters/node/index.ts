import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { HttpApp } from '../../src/app/app.ts'
import type { Listening, ListenOptions, NodeListener } from '../../src/app/platform.ts'
import { stateOf } from '../../src/app/state.ts'
import { contextOf } from '../../src/context/current.ts'
import type { EventContext } from '../../src/context/event-context.ts'
import { NodeExchange } from './exchange.ts'
import { listenerFor } from './listener.ts'
import { nodeRuntime } from './runtime.ts'
import { routeUpgrades } from './upgrades.ts'

/**
 * Serves an app with `node:http`, or `node:https` if there is `tls`.
 *
 * @example
 * const { url } = await serve(app, { port: 3000 })
 */
export function serve(app: HttpApp, options: ListenOptions = {}): Promise<Listening> {
  return nodeRuntime.listen(stateOf(app), [options])
}

/**
 * Gives a listener for `node:http`, `node:https` or `node:http2`. It is also Express and Connect middleware,
 * which calls `next` where the app has no route.
 *
 * @example
 * expressApp.use('/api', toNodeListener(app))
 */
export function toNodeListener(app: HttpApp): NodeListener {
  return listenerFor(stateOf(app))
}

/**
 * Lets a server of your own carry the app's WebSockets. `serve` and `listen` do this themselves.
 *
 * @example
 * attachWebSockets(app, createServer(toNodeListener(app))).listen(3000)
 */
export function attachWebSockets<Own extends Server>(app: HttpApp, server: Own): Own {
  routeUpgrades(nodeRuntime, stateOf(app), server)
  return server
}

/**
 * Gives Node's own request and response. Reading `req` gets around the body limits.
 *
 * @example
 * const { remotePort } = useNode().req.socket
 */
export function useNode(ctx?: EventContext): { req: IncomingMessage; res: ServerResponse } {
  const { exchange } = contextOf(ctx)
  if (exchange instanceof NodeExchange) return { req: exchange.req, res: exchange.res }
  throw new Error(
    'useNode() needs a request from node:http; this one came through app.fetch or another server',
  )
}
