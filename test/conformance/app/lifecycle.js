// A server of its own for each test of `listen` and `close`. It prints what happens, and has to exit by itself.
import { readFileSync } from 'node:fs'
import process from 'node:process'
import { createHttpApp, eventStream, useBody, useRequest, useRuntime } from 'ambit-http'
import { concurrencyLimit } from 'ambit-http/middleware'
import { upgradeWebSocket } from 'ambit-http/ws'
import { sleep } from './notes.js'

const { ADAPTER, OPTIONS = '{}', TLS } = process.env
const app = createHttpApp()

function closing() {
  const signal = useRuntime().closing
  return signal.aborted || new Promise((resolve) => signal.addEventListener('abort', resolve))
}

app.get('/', () => ({ url: useRequest().rawRequest.url, hasServer: !!app.getServer(), pid: process.pid }))
app.get('/boom', () => new Error('detail'))
app.post('/echo', async () => {
  const body = await useBody().parseBody()
  useRuntime().waitUntil(sleep(200).then(() => console.log('task done')))
  return body
})
app.get('/work/:id', async ({ params }) => {
  console.log(`started ${params.id}`)
  await sleep(20)
  return params.id
})
app.get('/events', () =>
  eventStream(
    (async function* () {
      for (;;) yield { data: await sleep(50) }
    })(),
  ),
)
// It waits for news that never comes, as a quiet feed does.
app.get('/feed', () =>
  eventStream(
    (async function* () {
      yield { data: 'hello' }
      await new Promise(() => {})
    })(),
    { endOnClose: true },
  ),
)
app.get('/finite', () =>
  eventStream(
    (async function* () {
      yield { data: 'first' }
      await closing()
      for (const data of ['second', 'last']) yield { data: await sleep(50).then(() => data) }
    })(),
  ),
)
app.get('/queued/:id', { use: concurrencyLimit({ limit: 2, queue: 20 }) }, async ({ params }) => {
  await closing()
  return params.id
})
app.use('/queued/*', (next) => {
  console.log('queued')
  return next()
})
app.get('/ws-quiet', () => upgradeWebSocket({}))
app.get('/ws', () => upgradeWebSocket({ close: () => sleep(400).then(() => console.log('hook done')) }))
app.get('/ws-late', () => sleep(200).then(() => upgradeWebSocket({})))
app.get('/large', () => new Uint8Array(24_000_000))
app.get('/again/:port', ({ params }) =>
  createHttpApp()
    .listen(params.port, '127.0.0.1')
    .then(
      () => 'listening',
      () => 'taken',
    ),
)
app.get('/close/:ms', ({ params }) => {
  setTimeout(() => app.close({ timeoutMs: Number(params.ms) }).then(() => console.log('closed')), 20)
})
app.get('/spawn', async () => {
  const inner = createHttpApp()
  inner.get('/', () => useRequest().headers.authorization ?? 'nobody')
  const { url, close } = await inner.listen(0, '127.0.0.1')
  return (await fetch(url)).text().finally(close)
})

const { serve } = await import(`ambit-http/${ADAPTER}`)
const tls = TLS && { cert: readFileSync(`${TLS}/cert.pem`), key: readFileSync(`${TLS}/key.pem`, 'utf8') }
const { url } = await serve(app, { port: 0, hostname: '127.0.0.1', tls, ...JSON.parse(OPTIONS) })
console.log(url)
