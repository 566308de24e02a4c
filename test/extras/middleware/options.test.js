import { createHttpApp, prepareTestHttpContext, useResponse } from 'ambit-http'
import { accessLog, cors, csrf, useSignedCookies } from 'ambit-http/middleware'
import { expect, it, vi } from 'vitest'

it('refuses settings that are unsafe or could never match', () => {
  expect(() => cors({ credentials: true })).toThrow('"credentials"')
  expect(() => cors({ origin: 'https://app.example/' })).toThrow('"origin"')
  expect(() => cors({ origins: 'https://app.example' })).toThrow('"origins"')
  expect(() => csrf({ origins: ['app.example'] })).toThrow('"origins"')
  for (const secrets of [undefined, '', [], ['a', undefined]]) {
    expect(() => prepareTestHttpContext({ url: '/' })(() => useSignedCookies(secrets))).toThrow('"secrets"')
  }
})

it.each([[/^https:\/\/\w+\.example$/g], [(origin) => origin.endsWith('.example')]])(
  'lets origins in by %s',
  async (origin) => {
    const app = createHttpApp().use(cors({ origin }))
    app.get('/', () => void useResponse().setHeader('vary', 'Cookie'))
    expect((await app.request('/')).headers.get('vary')).toBe('Cookie, Origin')
    const allowed = async (from) =>
      (await app.request('/', { headers: { origin: from } })).headers.get('access-control-allow-origin')
    const origins = ['https://a.example', 'https://a.example', 'https://a.test']
    expect(await Promise.all(origins.map(allowed))).toEqual(['https://a.example', 'https://a.example', null])
  },
)

it('logs one line for each request, a raw reply too', async () => {
  const info = vi.fn()
  const app = createHttpApp({ logger: { info, error() {} } }).use(accessLog())
  app.get('/raw', () => useResponse().getRawRes().end())
  await app.fetch(new Request('http://localhost/%1B[0m'))
  await app.request('/raw')
  expect(info.mock.calls.flat()).toEqual([
    expect.stringMatching(/^GET \/%1B\[0m 404 [\d.]+ms$/),
    expect.stringMatching(/^GET \/raw 200 /),
  ])
})
