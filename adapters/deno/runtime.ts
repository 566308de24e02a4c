import type { AppRuntime } from '../../src/app/state.ts'
import { storage } from '../../src/context/context.ts'
import { fetchUpstream } from '../../src/extras/proxy/fetch-upstream.ts'
import { genericRuntime } from '../generic/runtime.ts'
import { listenerFor } from '../node/listener.ts'
import { requestUpstream } from '../node/upstream.ts'
import { withServer } from '../server/lifecycle.ts'
import { type DenoInfo, deno } from './api.ts'
import { DenoExchange } from './exchange.ts'
import { openResponse } from './open.ts'
import { startServer } from './server.ts'
import { shortenStorage } from './storage.ts'

shortenStorage(storage)

const base: AppRuntime = {
  ...genericRuntime,
  name: 'deno',
  // Reading it without permission would prompt.
  inDevelopment: () =>
    deno.permissions.querySync({ name: 'env', variable: 'NODE_ENV' }).state === 'granted' &&
    deno.env.get('NODE_ENV') !== 'production',
  accept(request, first, second) {
    const isInfo = typeof first === 'object' && !!first && 'remoteAddr' in first
    return isInfo
      ? new DenoExchange(this, request, first as DenoInfo)
      : genericRuntime.accept.call(this, request, first, second)
  },
  // Deno's `fetch` drops a Host, and the length of a stream.
  requestUpstream: (url, request) =>
    request.headers.host || request.headers['content-length']
      ? requestUpstream(url, request)
      : fetchUpstream(url, request, genericRuntime.fetchDecodes),
  open: openResponse,
  toListener: listenerFor,
}

export const denoRuntime: AppRuntime = withServer(base, startServer)
