import { dispatch } from '../../src/app/dispatch.ts'
import type { AppRuntime } from '../../src/app/state.ts'
import { fetchUpstream } from '../../src/extras/proxy/fetch-upstream.ts'
import { genericRuntime } from '../generic/runtime.ts'
import { listenerFor } from '../node/listener.ts'
import { type StartServer, withServer } from '../server/lifecycle.ts'
import { IDLE_SECONDS } from '../server/timeouts.ts'
import { BunExchange, type BunServer } from './exchange.ts'
import { isComplete, openResponse } from './open.ts'
import { socketHandlers } from './socket-handlers.ts'

declare const Bun: { serve(options: object): BunServer }

/** What `Bun.serve` needs beside `fetch`. An app carries these too, for `export default app`. */
export const serveOptions = {
  // The debug page shows source code.
  development: false,
  // Bun's own cap would answer before the app's limits can.
  maxRequestBodySize: Number.MAX_SAFE_INTEGER,
  idleTimeout: IDLE_SECONDS,
  websocket: socketHandlers,
}

const start: StartServer = async (runtime, app, { port, hostname, path, tls, reusePort = false }, state) => {
  const server = Bun.serve({
    ...serveOptions,
    ...(path ? { unix: path } : { port, hostname }),
    tls,
    reusePort,
    fetch(request: Request, bun: BunServer) {
      const exchange = new BunExchange(runtime, request, bun, state)
      dispatch(app, exchange)
      return exchange.result()
    },
  })
  return {
    native: server,
    port: server.port ?? 0,
    stop: () => server.stop(),
    cut: () => void server.stop(true),
  }
}

const FETCH_DECODES = /^((x-)?gzip|deflate|br|zstd)$/i

const base: AppRuntime = {
  ...genericRuntime,
  name: 'bun',
  fetchDecodes: FETCH_DECODES,
  // Bun's `fetch` sends the Host that it is given.
  requestUpstream: (url, request) => fetchUpstream(url, request, FETCH_DECODES, isComplete),
  accept(request, first, second) {
    const isServer = typeof (first as BunServer | undefined)?.requestIP === 'function'
    return isServer
      ? new BunExchange(this, request, first as BunServer)
      : genericRuntime.accept.call(this, request, first, second)
  },
  open: openResponse,
  toListener: listenerFor,
}

export const bunRuntime: AppRuntime = withServer(base, start)
