// bare.js, on node:http.
import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { createReadStream, readFileSync, statSync } from 'node:fs'
import { createServer, get } from 'node:http'
import { SESSION, user } from '../api.js'
import { chunks, FILES, formReceipt, library, Order, orderReceipt, UPSTREAM, uploadReceipt } from './api.js'
import { catalogue, FILE_TYPES, signedCookie } from './bare-answers.js'

function send(res, status, headers, body) {
  headers['content-length'] = Buffer.byteLength(body)
  res.writeHead(status, headers).end(body)
}

const sendJson = (res, status, value, headers) =>
  send(res, status, { 'content-type': 'application/json', ...headers }, JSON.stringify(value))

/** For a `Response` that was made from one string, and so has one chunk. */
async function sendWhole(res, response) {
  const { value } = await response.body.getReader().read()
  send(res, response.status, Object.fromEntries(response.headers), value)
}

async function sendStream(res, stream) {
  const reader = stream.getReader()
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    if (!res.write(read.value)) await once(res, 'drain')
  }
  res.end()
}

const withBody = (handle) => (req, res) => {
  const pieces = []
  req.on('data', (piece) => pieces.push(piece))
  req.on('end', () => handle(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces), res, req))
}

/** Node's own `formData()` is far from the fastest way. */
function parts(body, contentType) {
  const delimiter = `\r\n--${contentType.split('boundary=')[1]}`
  const found = {}
  for (let start = 0, end = body.indexOf(delimiter); end >= 0; end = body.indexOf(delimiter, start)) {
    const blank = body.indexOf('\r\n\r\n', start)
    const [, name, filename] = / name="(.*?)"(?:; filename="(.*?)")?/.exec(
      body.toString('utf8', start, blank),
    )
    const bytes = body.subarray(blank + 4, end)
    found[name] = filename ? new File([bytes], filename) : bytes.toString()
    start = end + delimiter.length
  }
  return found
}

const ROUTES = {
  '/response': (_req, res) => sendWhole(res, Response.json(user('42'))),
  '/library/orders': withBody(async (body, res, { method, headers, url }) =>
    sendWhole(res, await library(new Request(`http://${headers.host}${url}`, { method, headers, body }))),
  ),
  '/orders': withBody((body, res) => {
    const { data, error } = Order.safeParse(JSON.parse(body.toString()))
    if (error) res.writeHead(422).end()
    else sendJson(res, 201, orderReceipt(data))
  }),
  '/form': withBody((body, res) =>
    sendJson(res, 201, formReceipt(Object.fromEntries(new URLSearchParams(body.toString())))),
  ),
  '/upload': withBody((body, res, req) => {
    const { title, file } = parts(body, req.headers['content-type'])
    sendJson(res, 201, uploadReceipt(title, file))
  }),
  '/login': (_req, res) => sendJson(res, 200, user('me'), { 'set-cookie': signedCookie('session', SESSION) }),
  '/site/catalogue': (_req, res) => {
    const { body, headers } = catalogue()
    send(res, 200, headers, body)
  },
  '/chunks': (_req, res) => sendStream(res, chunks()),
  '/proxy': ({ headers }, res) =>
    get(`${UPSTREAM}/small`, { headers }, (answer) =>
      answer.pipe(res.writeHead(answer.statusCode, answer.headers)),
    ),
  '/fetch': async (_req, res) => {
    const { status, headers, body } = await fetch(`${UPSTREAM}/large`)
    await sendStream(res.writeHead(status, Object.fromEntries(headers)), body)
  },
  '/static/small.css': (_req, res) =>
    send(res, 200, { 'content-type': FILE_TYPES['small.css'] }, readFileSync(`${FILES}/static/small.css`)),
  '/static/large.png': (_req, res) => {
    const path = `${FILES}/static/large.png`
    const { size } = statSync(path)
    res.writeHead(200, { 'content-type': FILE_TYPES['large.png'], 'content-length': size })
    createReadStream(path, { end: size - 1, highWaterMark: 262_144 }).pipe(res)
  },
}

const storage = new AsyncLocalStorage()

export const listen = (port) =>
  createServer((req, res) => {
    const route = ROUTES[req.url]
    if (route) storage.run({ req }, route, req, res)
    else res.writeHead(404).end()
  }).listen(port, '127.0.0.1')
