// Clients that neither tidy a request nor decode a reply, as `fetch` would.
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { connect, createServer } from 'node:net'
import { Readable } from 'node:stream'

/** `body` may be an async iterable, which is sent chunked. Gives a `Response` with the bytes as they came. */
export function httpSend(url, path, { method = 'GET', headers = {}, body, signal, reset } = {}) {
  const agent = new Agent({ keepAlive: true })
  const isStream = body?.[Symbol.asyncIterator]
  const framing = isStream
    ? { 'transfer-encoding': 'chunked' }
    : body === undefined
      ? {}
      : { 'content-length': Buffer.byteLength(body) }
  return new Promise((resolve, reject) => {
    const req = request(url, { path, method, headers: { ...framing, ...headers }, agent }, (res) => {
      const pairs = res.rawHeaders.flatMap((name, at) => (at % 2 ? [] : [[name, res.rawHeaders[at + 1]]]))
      const bodiless = [204, 205, 304].includes(res.statusCode)
      res.on('close', () => agent.destroy())
      if (bodiless) res.resume()
      resolve(new Response(bodiless ? null : pullFrom(res), { status: res.statusCode, headers: pairs }))
    })
    req.on('error', reject)
    signal?.addEventListener('abort', () => (reset ? req.socket.resetAndDestroy() : req.destroy()))
    if (!isStream) return req.end(typeof body === 'string' ? Buffer.from(body) : body)
    req.flushHeaders()
    Readable.from(body).pipe(req)
  })
}

function pullFrom(res) {
  const chunks = res.on('error', () => {})[Symbol.asyncIterator]()
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next()
        done ? controller.close() : controller.enqueue(new Uint8Array(value))
      },
      cancel: () => void res.destroy(),
    },
    { highWaterMark: 0 },
  )
}

export async function openSocket(url) {
  const socket = connect(new URL(url).port, '127.0.0.1')
  await once(socket, 'connect')
  let received = ''
  const closed = new Promise((resolve) => socket.on('close', resolve))
  socket
    .on('error', () => {})
    .on('data', (chunk) => {
      received += chunk.toString('latin1')
    })
  /** Resolves to all that has come, once it matches or the server has closed. */
  const until = (pattern) =>
    new Promise((resolve) => {
      const check = () => pattern.test(received) && resolve(received)
      socket.on('data', check)
      closed.then(() => resolve(received))
      check()
    })
  return { socket, until, closed }
}

function isComplete(reply) {
  const length = /^content-length: (\d+)/im.exec(reply)?.[1]
  const headEnd = reply.indexOf('\r\n\r\n') + 4
  return length ? headEnd > 4 && reply.length >= headEnd + Number(length) : reply.endsWith('\r\n0\r\n\r\n')
}

/** Writes a request as it is given, and gives the status and the whole reply. */
export async function rawSend(url, head, body = '') {
  const { socket, until } = await openSocket(url)
  socket.write(
    Buffer.concat([Buffer.from(`${head}\r\nConnection: close\r\n\r\n`, 'latin1'), Buffer.from(body)]),
  )
  const text = await until({ test: isComplete })
  socket.destroy()
  return { status: Number(text.split(' ')[1]), text }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

export async function* inChunks(bytes, size = 16_384) {
  const all = Buffer.from(bytes)
  for (let at = 0; at < all.length; at += size) yield all.subarray(at, at + size)
}
