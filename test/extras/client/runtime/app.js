// An app that echoes what it validated, and the calls that a client on any runtime makes to it.
import { createHttpApp, useHeaders } from 'ambit-http'
import { createClient } from 'ambit-http/client'
import { z } from 'zod'

const Order = z.object({
  note: z.string(),
  address: z.object({ city: z.string(), floor: z.number() }),
  lines: z.array(z.object({ qty: z.number(), gift: z.boolean() })),
})

export const order = {
  note: 'one\ntwo é',
  address: { city: 'Oslo', floor: 3 },
  lines: [{ qty: 2, gift: false }],
}

export const app = createHttpApp()
const inner = createHttpApp()
inner.get('/', () => 'inner')
app.mount('/v1', inner)
app.get('/query', { query: Order }, ({ query }) => query)
app.post('/form', { body: Order.extend({ photo: z.file() }) }, async ({ body: { photo, ...rest } }) => ({
  ...rest,
  photo: [photo.name, photo.type, await photo.text()],
}))
app.get('/header', () => ({ isSent: 'x-maybe' in useHeaders() }))

export async function makeCalls(url, fetch, photo = new File(['pixels'], 'é.png', { type: 'image/png' })) {
  const client = createClient(url, { fetch })
  const results = [
    await client.get('/query', { query: order }),
    await client.post('/form', { body: { ...order, photo } }),
    await client.get('/header', { headers: { 'x-maybe': undefined } }),
    await createClient(`${url}/v1`, { fetch }).get('/'),
  ]
  return results.map(({ data, error }) => data ?? error)
}

app.get('/calls', () => makeCalls('http://localhost', app.fetch))
app.get('/bun-file', async () => {
  const photo = globalThis.Bun.file(import.meta.filename)
  return (await makeCalls('http://localhost', app.fetch, photo))[1].photo[2]
})

export default app
