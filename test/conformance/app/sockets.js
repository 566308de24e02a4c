import { HttpError, useCookies, useResponse } from 'ambit-http'
import { upgradeWebSocket } from 'ambit-http/ws'
import { note, query } from './notes.js'

const bytes = () => Uint8Array.of(0, 1, 2, 3, 4, 5)

function shared() {
  const buffer = new SharedArrayBuffer(2)
  new Uint8Array(buffer).set([8, 9])
  return buffer
}

class BrokenBlob extends Blob {
  arrayBuffer = () => Promise.reject(new Error('unreadable'))
}

const commands = {
  kinds(socket) {
    const reused = bytes()
    const foreign = { stream() {}, arrayBuffer: async () => Uint8Array.of(7).buffer }
    socket.send(bytes().buffer)
    socket.send(new DataView(bytes().buffer, 1, 2))
    socket.send(new Uint16Array(bytes().buffer, 2, 1))
    socket.send(shared())
    for (const data of [new Blob([bytes()]), '', reused, new File(['a'], 'a.txt'), foreign, 'last'])
      socket.send(data)
    reused.fill(9)
    socket.close(4000, 'after all that')
  },
  others(socket) {
    const attempts = [{ a: 1 }, [1], 7, null, undefined, new Map(), Promise.resolve('')].map(
      (data) => () => socket.send(data),
    )
    for (const attempt of [...attempts, () => socket.close(1000, { a: 1 })]) {
      try {
        attempt()
      } catch (error) {
        socket.send(error.message)
      }
    }
  },
  unreadable(socket) {
    socket.send(new BrokenBlob([]))
    socket.send('never')
    socket.close()
  },
  flood(socket) {
    for (let count = 0; count < 60; count++) socket.send(new Uint8Array(1_048_576))
    note('flooded')
  },
  heap(socket) {
    for (let count = 0; count < 15; count++) socket.send(new Uint8Array(1_048_576))
  },
  stuck(socket) {
    socket.send(new Blob(['a']))
    for (let count = 0; count < 20; count++) socket.send(new Uint8Array(1_048_576))
  },
}

const ORIGINS = {
  list: ['https://friend.example'],
  async: async (origin) => origin === 'https://friend.example',
  failing: () => Promise.reject(new Error('lookup')),
}

const hooks = {
  open: (socket) => socket.send(`hello ${useCookies().getCookie('name')}`),
  message(socket, data) {
    if (data === 'throw') throw new Error('hook')
    if (typeof data === 'string' && Object.hasOwn(commands, data)) commands[data](socket)
    else if (data === 'long') socket.close(4000, 'é'.repeat(100))
    else if (data === 'invalid') socket.close(1006)
    else if (data === 'bye') socket.close(4000, 'as asked')
    else socket.send(data === 'who' ? useCookies().getCookie('name') : data)
  },
  close: (_socket, code, reason) => note(`close ${code} ${reason}`),
}

export function addSockets(app) {
  app.use('/ws/guarded', () => new HttpError(401, 'Sign in first'))
  app.use('/ws/regretted', async (next) => {
    await next()
    throw new HttpError(403)
  })
  app.get('/ws/:name', () => {
    useResponse().setCookie('seen', '1')
    if (query('protocol')) useResponse().setHeader('sec-websocket-protocol', query('protocol'))
    return upgradeWebSocket(hooks, {
      maxMessageBytes: Number(query('max')) || undefined,
      pingIntervalMs: query('ping') ? Number(query('ping')) : undefined,
      origins: ORIGINS[query('origins') ?? 'list'],
    })
  })
}
