import type { AppRuntime } from '../../src/app/state.ts'
import { genericRuntime } from '../generic/runtime.ts'
import { withServer } from '../server/lifecycle.ts'
import { listenerFor } from './listener.ts'
import { openResponse } from './open.ts'
import { startServer } from './server.ts'
import { requestUpstream } from './upstream.ts'

// undici decodes a list if it knows every coding in it, and knows zstd from Node 24.
const CODING = `\\s*((x-)?gzip|deflate|br${Number.parseInt(process.versions.node, 10) >= 24 ? '|zstd' : ''})\\s*`

const base: AppRuntime = {
  ...genericRuntime,
  name: 'node',
  fetchDecodes: new RegExp(`^${CODING}(,${CODING})*$`, 'i'),
  requestUpstream,
  open: openResponse,
  toListener: listenerFor,
}

export const nodeRuntime: AppRuntime = withServer(base, startServer)
