// The app that the bomb, memory and soak scripts put to work. It has the default limits but where a route says otherwise.
import process from 'node:process'
import {
  createHttpApp,
  eventStream,
  HttpError,
  useBody,
  useCookies,
  useHeaders,
  useRequest,
} from 'ambit-http'
import { useProxy } from 'ambit-http/proxy'
import { serveFile } from 'ambit-http/static'

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
const UNLIMITED = { requestLimits: { maxInflated: Number.POSITIVE_INFINITY } }

let unexpected = 0
let openStreams = 0
const app = createHttpApp({
  onError: (error) => error.message === 'planned' || console.error(++unexpected, error),
})

async function* ticks() {
  openStreams++
  try {
    for (;;) yield { data: await pause(5) }
  } finally {
    openStreams--
  }
}

app.get('/state', async () => {
  for (let round = 0; round < 3; round++) {
    if (globalThis.Bun) Bun.gc(true)
    else gc()
    await pause(20)
  }
  const { heapUsed, external } = process.memoryUsage()
  return { unexpected, openStreams, liveMb: (heapUsed + external) / 1e6 }
})
app.get('/plain', () => 'plain')
app.post('/length', async () => (await useBody().rawBody()).length)

app.get('/own/:id', async ({ params }) => {
  await pause(0)
  return [params.id, useHeaders()['x-id'], useCookies().getCookie('id')]
})
app.post('/echo', async () => [await useBody().parseBody(), useHeaders()['x-id']])
app.post('/drain', async () => void (await useRequest().bodyStream().pipeTo(new WritableStream())))
app.get('/refuse', () => new HttpError(403, useHeaders()['x-id']))
app.get('/crash', () => Promise.reject(new Error('planned')))
app.get('/ticks', () => eventStream(ticks()))
app.get('/chunks', async function* () {
  for (let count = 0; count < 3; count++) yield useHeaders()['x-id']
})

app.post('/parts', UNLIMITED, async () => {
  let length = 0
  for await (const part of useBody().parts()) for await (const chunk of part.stream()) length += chunk.length
  return length
})
app.get('/file/:name', ({ params }) => serveFile(params.name, { baseDir: process.env.FILES }))
app.all('/proxy/:name', UNLIMITED, ({ params }) => useProxy()(`${process.env.UPSTREAM}/${params.name}`))

export const listen = (port) => app.listen(port, '127.0.0.1')
export default app
