import { HttpError, useCookies, useResponse } from 'ambit-http'
import { upgradeWebSocket } from 'ambit-http/ws'
import { note, query } from './notes.js'

const hooks = {
  open: (socket) => socket.send(`hello ${useCookies().getCookie('name')}`),
  message(socket, data) {
    if (data === 'throw') throw new Error('hook')
    if (data === 'flood') for (let count = 0; count < 60; count++) socket.send(new Uint8Array(1_048_576))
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
      origins: ['https://friend.example'],
    })
  })
}
