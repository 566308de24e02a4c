import { createHttpApp, prepareTestHttpContext, useBody, useRequest } from 'ambit-http'
import { expect, it } from 'vitest'

function post(handler, init, options) {
  const app = createHttpApp({ exposeErrors: true, onError() {}, ...options })
  app.post('/', handler)
  return app.request('/', { method: 'POST', ...init })
}

it.each(['abc', '1', '-1'])('counts real bytes under Content-Length: %s', async (length) => {
  const init = (body) => ({ headers: { 'content-length': length }, body })
  const options = { requestLimits: { maxInflated: 3 } }
  expect(await (await post(() => useBody().parseBody(), init('abc'), options)).text()).toBe('abc')
  expect((await post(() => useBody().parseBody(), init('abcd'), options)).status).toBe(413)
})

it('has the default limits, and accessors for them', () => {
  prepareTestHttpContext({ url: '/' })(() => {
    const request = useRequest()
    const limits = () =>
      ['MaxCompressed', 'MaxInflated', 'MaxRatio', 'ReadTimeoutMs'].map((name) => request[`get${name}`]())
    expect(limits()).toEqual([1_048_576, 10_485_760, 100, 10_000])
    request.setMaxRatio(5)
    expect(limits()).toEqual([1_048_576, 10_485_760, 5, 10_000])
    expect(() => request.setMaxInflated('1mb')).toThrow('requestLimits.maxInflated')
  })
})

it('streams a body that was read whole, and refuses the reverse', async () => {
  const afterWhole = async () => (await useRequest().rawBody()) && useRequest().bodyStream()
  expect(await (await post(afterWhole, { body: 'abc' })).text()).toBe('abc')
  const afterStream = () => useRequest().bodyStream() && useRequest().rawBody()
  expect((await (await post(afterStream, { body: 'abc' })).json()).message).toContain(
    'already read as a stream',
  )
})

it('gives a Buffer', async () => {
  const bytes = await prepareTestHttpContext({ url: '/', rawBody: 'é' })(() => useRequest().rawBody())
  expect(bytes).toStrictEqual(Buffer.from('é'))
})

it.each([
  ['application/ld+json', 'json', true],
  ['Text/HTML; charset=utf-8', 'html', true],
  ['application/x-www-form-urlencoded', 'urlencoded', true],
  ['multipart/form-data; boundary=b', 'form-data', true],
  ['image/png', 'image/*', true],
  ['text/plain; note=application/json', 'application/json', false],
])('tells whether %s is %s', (type, wanted, expected) => {
  const { is, contentIs } = prepareTestHttpContext({ url: '/', headers: { 'content-type': type } })(useBody)
  expect([is(wanted), contentIs(wanted)]).toEqual([expected, expected])
})

it('gives a stream the failure of the whole read before it', async () => {
  const handler = async () => {
    await useRequest()
      .rawBody()
      .catch(() => {})
    return new Response(useRequest().bodyStream()).text()
  }
  const response = await post(handler, { body: 'abcd' }, { requestLimits: { maxInflated: 3 } })
  expect(response.status).toBe(413)
})
