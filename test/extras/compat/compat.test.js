import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import * as main from 'ambit-http'
import * as compat from 'ambit-http/compat'
import { expect, it, onTestFinished, vi } from 'vitest'
import { freePort } from '../../support/http.js'
import { listen } from '../../support/listen.js'

const { createHttpContext, createWooksResponder, HttpError, useHeaders, useRouteParams } = compat

it('is the main entry with the older names laid over it', () => {
  const [older, newer] = [{ ...compat }, { ...main }]
  expect(Object.keys(main).filter((name) => !(name in compat))).toEqual([])
  expect(
    Object.keys(compat)
      .filter((name) => older[name] !== newer[name])
      .sort(),
  ).toEqual([
    'BaseHttpResponseRenderer',
    'HttpErrorRenderer',
    'Wooks',
    'WooksHttp',
    'createHttpApp',
    'createHttpContext',
    'createWooksResponder',
    'httpShortcuts',
    'useAsyncEventContext',
    'useBody',
    'useEventLogger',
    'useHttpContext',
    'useResponse',
  ])
})

it('has the older useResponse', async () => {
  const app = compat.createHttpApp()
  app.get('/:passthrough?', ({ params }) => {
    const { status, rawResponse, hasResponded } = compat.useResponse()
    status.value = 203
    const raw = rawResponse({ passthrough: !!params.passthrough })
    return hasResponded() ? raw.end('raw') : 'framework'
  })
  for (const [path, body] of [
    ['/', 'raw'],
    ['/1', 'framework'],
  ]) {
    const response = await app.request(path)
    expect([response.status, await response.text()]).toEqual([203, body])
  }
})

it('clears and restores a context', () => {
  compat.prepareTestHttpContext({ url: '/' })(() => {
    const ctx = compat.current()
    const { clearCtx, restoreCtx } = compat.useHttpContext()
    clearCtx()
    expect(compat.tryGetCurrent()).toBeUndefined()
    restoreCtx()
    expect(compat.current()).toBe(ctx)
  })
})

it('takes routes on a Wooks, and serves them', async () => {
  const wooks = new compat.Wooks().shortcuts(compat.httpShortcuts)
  wooks.on('GET', 'a/:id', () => useRouteParams().get('id'))
  wooks.post('/b', () => 'b')
  compat.createHttpApp({}, wooks).get('/c', () => 'c')
  const [port, callback] = [await freePort(), vi.fn()]
  const server = new compat.WooksHttp(port, callback)
  await wooks.subscribe(server)
  onTestFinished(() => server.close())
  const texts = [['/a/1'], ['/b', 'POST'], ['/c']].map(async ([path, method]) =>
    (await fetch(`http://127.0.0.1:${port}${path}`, { method })).text(),
  )
  expect([await Promise.all(texts), callback.mock.calls.length]).toEqual([['1', 'b', 'c'], 1])
})

it('gives each request of one’s own server its own context', async () => {
  const { respond } = createWooksResponder()
  const url = await listen(
    createServer(async (req, res) => {
      req.params = { id: req.url.slice(1) }
      const { store, restoreCtx, clearCtx } = createHttpContext({ req, res })
      if (req.params.id === '0') store('routeParams').value = { id: 'overridden' }
      await sleep(Number(req.params.id) % 7)
      restoreCtx()
      respond([useRouteParams().get('id'), useHeaders()['x-n']])
      clearCtx()
    }),
  )
  const numbers = Array.from({ length: 60 }, (_, n) => String(n))
  const answers = await Promise.all(
    numbers.map(async (n) => (await fetch(`${url}/${n}`, { headers: { 'x-n': n } })).json()),
  )
  expect(answers).toEqual(numbers.map((n) => [n === '0' ? 'overridden' : n, n]))
})

it('sends through createResponse and custom renderers', async () => {
  const { createResponse } = createWooksResponder(
    { render: ({ body }) => `<${body}>` },
    { render: ({ body }) => `oops ${body.statusCode}` },
  )
  const url = await listen(
    createServer((req, res) => {
      createHttpContext({ req, res })
      createResponse(req.url === '/' ? 'x' : new HttpError(409)).respond()
    }),
  )
  const failed = await fetch(`${url}/fail`)
  expect([await (await fetch(url)).text(), failed.status, await failed.text()]).toEqual([
    '<x>',
    409,
    'oops 409',
  ])
})
