// A Node server that two apps share with an `upgrade` listener of someone else's.
import { createServer } from 'node:http'
import process from 'node:process'
import { createHttpApp, HttpError } from 'ambit-http'
import { attachWebSockets, toNodeListener } from 'ambit-http/node'
import { upgradeWebSocket } from 'ambit-http/ws'
import { WebSocketServer } from 'ws'

const greeting = (text) => () => upgradeWebSocket({ open: (socket) => socket.send(text) })

const first = createHttpApp()
first.use('/other/*', () => new HttpError(401))
first.get('/first', greeting('first'))
first.post('/other/posted', () => 'posted')
first.get('/pages/*', () => 'page')
const second = createHttpApp()
second.get('/second', greeting('second'))

const sockets = new WebSocketServer({ noServer: true })
function other(req, socket, head) {
  const accept = () => sockets.handleUpgrade(req, socket, head, (client) => client.send('other'))
  if (req.headers.upgrade === 'lines')
    socket.end('HTTP/1.1 101 Switching Protocols\r\nUpgrade: lines\r\n\r\n')
  else if (req.url === '/pages/live') accept()
  else if (req.url.startsWith('/other')) setTimeout(accept, 20)
}

const server = createServer(toNodeListener(first))
if (process.env.OTHER === 'before') server.on('upgrade', other)
attachWebSockets(second, attachWebSockets(first, server))
if (process.env.OTHER === 'after') server.on('upgrade', other)
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
