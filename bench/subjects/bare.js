// The runtime's own server with no router: the ceiling for the parameter route.
import { createServer } from 'node:http'
import { user } from './api.js'

const answer = (url) => user(url.slice(url.lastIndexOf('/') + 1))

export const listenOnNode = (port) =>
  createServer((req, res) => {
    const body = JSON.stringify(answer(req.url))
    res
      .writeHead(200, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) })
      .end(body)
  }).listen(port, '127.0.0.1')

export default { fetch: (request) => Response.json(answer(request.url)) }
