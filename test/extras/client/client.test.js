import { createHttpApp, HttpError, useBody, useHeaders, useRequest } from 'ambit-http'
import { createClient } from 'ambit-http/client'
import { expect, it, onTestFinished } from 'vitest'

const app = createHttpApp()
app.post('/api/echo/:id', async () => ({
  url: useRequest().url,
  body: await useBody().parseBody(),
  key: useHeaders().key,
}))
app.put('/api/file', async () => (await useBody().parseBody()).file.text())
app.get('/api/bytes', () => new Uint8Array([1]))
app.delete('/api/gone', () => {})
app.get('/api/refused', () => new HttpError(409, { message: 'Taken', field: 'a' }))
app.get('/api/gateway', () => new Response('Bad gateway', { status: 502 }))

const client = createClient('http://localhost/api/', {
  fetch: app.fetch,
  headers: async () => ({ key: 'common' }),
})

it('sends parameters, a query, JSON and headers', async () => {
  const options = {
    params: { id: 'a/b' },
    query: { tag: ['x', 'y'], none: undefined, at: new Date(0) },
    body: { n: 1 },
  }
  expect(await client.post('/echo/:id', options)).toEqual({
    ok: true,
    status: 201,
    data: {
      url: '/api/echo/a%2Fb?tag=x&tag=y&at=1970-01-01T00%3A00%3A00.000Z',
      body: { n: 1 },
      key: 'common',
    },
    response: expect.any(Response),
  })
  expect((await client.post('/echo/:id', { params: { id: 1 }, headers: { Key: 'own' } })).data.key).toBe(
    'own',
  )
})

it('sends a body that holds a file as a form', async () => {
  expect((await client.put('/file', { body: { file: new File(['hi'], 'a') } })).data).toBe('hi')
})

it('leaves bytes in the response, and gives no data for no body', async () => {
  const { data, response } = await client.get('/bytes')
  expect([data, [...new Uint8Array(await response.arrayBuffer())]]).toEqual([undefined, [1]])
  expect(await client.delete('/gone')).toMatchObject({ ok: true, status: 204, data: undefined })
})

it('gives an error of one shape, whoever answered', async () => {
  expect(await client.get('/refused')).toMatchObject({
    ok: false,
    status: 409,
    error: { statusCode: 409, message: 'Taken', error: 'Conflict', field: 'a' },
  })
  expect((await client.get('/gateway')).error).toMatchObject({ statusCode: 502, message: 'Bad gateway' })
})

it('uses the global fetch', async () => {
  const { url, close } = await app.listen(0, '127.0.0.1')
  onTestFinished(close)
  expect((await createClient(url).delete('/api/gone')).status).toBe(204)
})

it('reaches the route / of a mounted app', async () => {
  const [outer, inner] = [createHttpApp(), createHttpApp()]
  outer.get('/', () => 'outer')
  inner.get('/', () => useRequest().url)
  outer.mount('/v1', inner)
  const get = async (base, path) =>
    (await createClient(base, { fetch: outer.fetch }).get(path, { query: { a: 1 } })).data
  expect(await get('http://localhost/v1', '/')).toBe('/v1?a=1')
  expect(await get(new URL('http://localhost/v1/'), '/')).toBe('/v1?a=1')
  expect(await get('http://localhost', '/v1')).toBe('/v1?a=1')
  expect(await get('http://localhost', '/')).toBe('outer')
})

it('passes a signal on', async () => {
  const { url, close } = await app.listen(0, '127.0.0.1')
  onTestFinished(close)
  await expect(createClient(url).get('/api/bytes', { signal: AbortSignal.abort() })).rejects.toThrow(
    'aborted',
  )
})
