import { once } from 'node:events'
import { afterAll, expect, it } from 'vitest'
import { WebSocket } from 'ws'
import { ROOT } from '../../../scripts/runtimes.js'
import { bundleWorker, startWorker } from '../../../scripts/workerd.js'
import { rawSend } from '../../support/http.js'

const contents = `
  import { createHttpApp, useRequest, useRuntime } from 'ambit-http'
  import { upgradeWebSocket } from 'ambit-http/ws'

  export class Room {
    constructor(state, env) {
      const sockets = new Set()
      const app = createHttpApp({ exposeErrors: true })
      app.get('/*', () => upgradeWebSocket({
        open: (socket) => sockets.add(socket),
        message: (_socket, data) => sockets.forEach((each) => each.send(new Blob([data]))),
        close: (socket) => sockets.delete(socket),
      }))
      this.answer = (request) => request.url.endsWith('/bare') ? app.fetch(request) : app.fetch(request, env, state)
    }
    fetch(request) { return this.answer(request) }
  }

  const room = () => { const { ROOM } = useRuntime().env; return ROOM.get(ROOM.idFromName('one')) }
  const app = createHttpApp()
  app.get('/forwarded', () => room().fetch(useRequest().rawRequest))
  app.get('/plain', () => room().fetch('http://room/'))
  app.get('/own', () => upgradeWebSocket({}))
  app.get('/:name', ({ params }) => room().fetch('http://room/' + params.name, { headers: { upgrade: 'websocket' } }))
  export default app`

const { code } = await bundleWorker({ contents, resolveDir: ROOT })
const worker = await startWorker(code, { durableObjects: { ROOM: 'Room' } })
afterAll(worker.stop)

async function connect(path) {
  const socket = new WebSocket(worker.url.replace('http', 'ws') + path)
  await once(socket, 'open')
  return socket
}

it('upgrades a call that has only the Upgrade header, and one that was passed on whole', async () => {
  const sockets = [await connect('/made'), await connect('/forwarded')]
  const received = Promise.all(sockets.map((socket) => once(socket, 'message')))
  sockets[0].send('to all')
  expect(await received).toEqual(Array(2).fill([Buffer.from('to all'), true]))
  for (const socket of sockets) socket.close()
})

it('still answers a plain call with 426', async () => {
  expect((await fetch(`${worker.url}/plain`)).status).toBe(426)
})

it('says what is missing where the object passes no env', async () => {
  expect((await (await fetch(`${worker.url}/bare`)).json()).message).toContain('pass env to app.fetch')
})

it('leaves half a handshake from a client to workerd, which refuses it', async () => {
  const { status } = await rawSend(worker.url, 'GET /own HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket')
  expect(status).toBe(400)
})
