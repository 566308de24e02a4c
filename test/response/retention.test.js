// On workerd a Response holds the context that made it. If the context holds the Response too, neither is ever freed.
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { createHttpApp, current, useBody, useResponse } from 'ambit-http'
import { accessLog, compress, concurrencyLimit, cors, etag, rateLimit, timeout } from 'ambit-http/middleware'
import { telemetry } from 'ambit-http/otel'
import { useProxy } from 'ambit-http/proxy'
import { afterAll, describe, expect, it } from 'vitest'

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')

const upstream = createServer((_, res) => res.end('up'))
await new Promise((resolve) => upstream.listen(0, '127.0.0.1', resolve))
afterAll(() => upstream.close())
const UPSTREAM = `http://127.0.0.1:${upstream.address().port}`

const MIDDLEWARE = {
  telemetry,
  accessLog: () => accessLog({ write() {} }),
  rateLimit: () => rateLimit({ limit: 100, window: '1m' }),
  concurrencyLimit: () => concurrencyLimit({ limit: 5 }),
  timeout: () => timeout('200ms'),
  cors: () => cors({ origin: '*' }),
  compress,
  etag,
}
const STACKS = {
  'no middleware': () => [],
  'all middleware': () => Object.values(MIDDLEWARE).map((make) => make()),
}

const HANDLERS = {
  returned: (note) => note(Response.json(1)),
  awaited: async (note) => note(Response.json(await useBody().parseBody())),
  streamed: (note) => note(new Response(new Blob(['a']).stream())),
  'set as the body': (note) => void useResponse().setBody(note(new Response('a'))),
  thrown(note) {
    throw note(new Response('a', { status: 403 }))
  },
  late: (note) => sleep(250).then(() => note(new Response('a'))),
  fetched: (note) => fetch(UPSTREAM).then(note),
  proxied: (note) => useProxy()(UPSTREAM).then(note),
}

describe.each(Object.keys(STACKS))('with %s', (stack) => {
  it.each(Object.keys(HANDLERS))('a context does not keep a Response that was %s', async (kind) => {
    let context
    let made
    const app = createHttpApp()
    for (const middleware of STACKS[stack]()) app.use(middleware)
    app.post('/', () => {
      context = current()
      return HANDLERS[kind]((response) => {
        made = new WeakRef(response)
        return response
      })
    })
    const send = async () => {
      const init = { method: 'POST', body: 'a' }
      await (await app.fetch(new Request('http://localhost/', init))).text()
    }
    await send()
    await expect.poll(() => made).toBeDefined()
    await expect
      .poll(() => {
        gc()
        return !!made.deref()
      })
      .toBe(false)
    expect(context.responded).toBe(true)
  })
})
