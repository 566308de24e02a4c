// Each form of `listen`, and the ways to own the server.
import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { Server } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { vi } from 'vitest'
import { folderWith } from './parts.js'

const HOST = '127.0.0.1'

async function bodyFrom(address) {
  const target = typeof address === 'string' ? { socketPath: address } : { host: HOST, port: address.port }
  return text((await once(request({ ...target, agent: false }).end(), 'response'))[0])
}

const socketPath = () => join(folderWith(), 'app.sock')

async function handle() {
  const server = new Server().listen(0, HOST)
  await once(server, 'listening')
  return server
}

const FORMS = {
  'a port': () => [0],
  'a port and a host': () => [0, HOST],
  'a port and a backlog': () => [0, 7],
  'a port, a host and a backlog': () => [0, HOST, 7],
  'a path': () => [socketPath()],
  'a path and a backlog': () => [socketPath(), 7],
  'options with a host': () => [{ port: 0, host: HOST, backlog: 7, exclusive: true }],
  'options with a path': () => [{ path: socketPath(), readableAll: true }],
  'a handle': async () => [await handle()],
  'a handle and a backlog': async () => [await handle(), 7],
}

async function listenWith(w, args) {
  const app = w.app()
  app.get('/', () => 'up')
  const [callback, listen] = [vi.fn(), vi.spyOn(Server.prototype, '_listen2')]
  const started = app.listen(...args, callback)
  const server = app.getServer()
  await started
  const backlog = listen.mock.lastCall[3] || undefined
  listen.mockRestore()
  const address = server.address()
  const body = await bodyFrom(address)
  await app.close()
  return [
    address.address ?? 'socket',
    backlog,
    body,
    callback.mock.contexts.map((self) => self === server),
    server.listening,
  ]
}

async function ownServer(app) {
  app.get('/', () => 'own')
  const server = createServer(app.getServerCb()).listen(0, HOST)
  await once(server, 'listening')
  return server
}

export const listening = {
  ...Object.fromEntries(
    Object.entries(FORMS).map(([form, args]) => [
      `listens on ${form}`,
      async (w) => listenWith(w, await args()),
    ]),
  ),

  async 'rejects a port that is taken'(w) {
    const taken = await handle()
    const failure = await w
      .app()
      .listen(taken.address().port, HOST)
      .catch((error) => error.code)
    taken.close()
    return failure
  },

  async 'stops listening on a signal'(w) {
    const [app, stop] = [w.app(), new AbortController()]
    await app.listen({ port: 0, host: HOST, signal: stop.signal })
    const server = app.getServer()
    const closed = once(server, 'close')
    stop.abort()
    await closed
    return server.listening
  },

  async 'closes a server that was attached'(w) {
    const app = w.app()
    const server = await ownServer(app)
    app.attachServer(server)
    const before = [app.getServer() === server, await bodyFrom(server.address())]
    await app.close()
    return [before, server.listening]
  },

  async 'closes the server that it is given, and no other'(w) {
    const app = w.app()
    const server = await ownServer(app)
    await app.listen(0, HOST)
    await app.close(server)
    return [server.listening, await bodyFrom(app.getServer().address())]
  },
}
