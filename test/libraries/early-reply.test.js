import { gzipSync } from 'node:zlib'
import { initTRPC } from '@trpc/server'
import { fetchRequestHandler } from '@trpc/server/adapters/fetch'
import { createHttpApp } from 'ambit-http'
import { expect, it } from 'vitest'
import { bomb, GZIP } from './limits.js'

const t = initTRPC.create()
const router = t.router({ echo: t.procedure.input((value) => value).mutation(({ input }) => input) })

// No middleware, unlike the app of the samples: the reply takes a shorter way.
const app = createHttpApp()
app.mount('/trpc', (req) => fetchRequestHandler({ endpoint: '/trpc', req, router }), { stripPrefix: false })

async function* late(bytes) {
  await new Promise((resolve) => setTimeout(resolve, 20))
  yield bytes
}

const send = (bytes) =>
  app.request('/trpc/echo?batch=1', {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'trpc-accept': 'application/jsonl', ...GZIP },
    body: ReadableStream.from(late(bytes)),
    duplex: 'half',
  })

it('holds back a library’s reply until the encoded body that it reads has been judged', async () => {
  expect((await send(bomb())).status).toBe(413)
  const accepted = await send(gzipSync('{"0":"Zoë"}'))
  expect(accepted.status).toBe(200)
  expect(await accepted.text()).toContain('"Zoë"')
})
