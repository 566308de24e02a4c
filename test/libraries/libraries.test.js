import { once } from 'node:events'
import { afterAll, beforeAll, describe } from 'vitest'
import { RUNTIMES } from '../../scripts/runtimes.js'
import { startLibraries } from './servers.js'
import { authJs } from './suites/auth-js.js'
import { betterAuth } from './suites/better-auth.js'
import { cors } from './suites/cors.js'
import { mcp } from './suites/mcp.js'
import { orpc } from './suites/orpc.js'
import { trpc } from './suites/trpc.js'
import { tus } from './suites/tus.js'
import { createUpstream, undici } from './suites/undici.js'
import { yoga } from './suites/yoga.js'

const upstream = createUpstream().listen(0, '127.0.0.1')
await once(upstream, 'listening')
afterAll(() => upstream.close().closeAllConnections())

describe.each([...RUNTIMES, 'workerd'])('on %s', (runtime) => {
  const server = {}
  beforeAll(async () => {
    Object.assign(server, await startLibraries(runtime, `http://127.0.0.1:${upstream.address().port}`))
    return server.stop
  })

  describe('GraphQL Yoga', () => yoga(server))
  describe('tRPC', () => trpc(server))
  describe('oRPC', () => orpc(server))
  describe('Better Auth', () => betterAuth(server))
  describe('Auth.js', () => authJs(server))
  describe('the MCP SDK', () => mcp(server))
  describe('tus', () => tus(server))
  if (runtime !== 'workerd') describe('undici', () => undici(server, upstream))
  describe('CORS', () => cors(server))
})
