import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { setSignedCookie } from 'hono/cookie'
import { cors } from 'hono/cors'
import { etag } from 'hono/etag'
import { proxy } from 'hono/proxy'
import { secureHeaders } from 'hono/secure-headers'
import { validator } from 'hono/validator'
import { SESSION, user } from '../api.js'
import {
  CATALOGUE,
  chunks,
  FILES,
  formReceipt,
  library,
  ON_WORKERD,
  ORIGIN,
  Order,
  orderReceipt,
  SECRET,
  UPSTREAM,
  uploadReceipt,
} from './api.js'

const app = new Hono()

app.get('/response', () => Response.json(user('42')))
app.mount('/library', library)
// Hono's own validator: @hono/zod-validator parses asynchronously, which is Zod's slow path.
const validOrder = validator('json', (value, c) => {
  const { data, error } = Order.safeParse(value)
  return error ? c.json({ issues: error.issues }, 422) : data
})
app.post('/orders', validOrder, (c) => c.json(orderReceipt(c.req.valid('json')), 201))
app.post('/form', async (c) => c.json(formReceipt(await c.req.parseBody()), 201))
app.post('/upload', async (c) => {
  const { title, file } = await c.req.parseBody()
  return c.json(uploadReceipt(title, file), 201)
})
app.get('/login', async (c) => {
  await setSignedCookie(c, 'session', SESSION, SECRET, { path: '/', httpOnly: true, sameSite: 'Lax' })
  return c.json(user('me'))
})

app.use('/site/*', secureHeaders(), cors({ origin: ORIGIN }))
if (!ON_WORKERD) app.use('/site/*', compress())
app.use('/site/*', etag())
app.get('/site/catalogue', (c) => c.json(CATALOGUE))

app.get('/chunks', (c) => c.body(chunks()))
// With the client's headers and signal, as Ambit's proxy has them.
app.get('/proxy', (c) => proxy(`${UPSTREAM}/small`, { raw: c.req.raw }))
app.get('/fetch', () => fetch(`${UPSTREAM}/large`))
if (!ON_WORKERD) {
  const adapter = globalThis.Bun
    ? 'hono/bun'
    : globalThis.Deno
      ? 'hono/deno'
      : '@hono/node-server/serve-static'
  const { serveStatic } = await import(adapter)
  app.get('/static/*', serveStatic({ root: FILES }))
}

export default app
