import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import * as main from 'ambit-http'
import * as compat from 'ambit-http/compat'
import { serveFile } from 'ambit-http/static'
import { expect, it, onTestFinished, vi } from 'vitest'
import { freePort } from '../../support/http.js'
import { listen } from '../../support/listen.js'
import { typecheck } from '../../support/typecheck.js'
import { folderWith } from './programs/parts.js'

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

it('keeps a store’s fields off the prototype', () => {
  compat.prepareTestHttpContext({ url: '/' })(() => {
    const { has, init, entries } = compat.useHttpContext().store('seen')
    expect([has('constructor'), init('__proto__', () => ({ a: 1 })), has('a')]).toEqual([
      false,
      { a: 1 },
      false,
    ])
    expect(entries()).toEqual([['__proto__', { a: 1 }]])
  })
})

it('says so where the event has no Node objects', () => {
  const { getCtx } = compat.prepareTestHttpContext({ url: '/' })(compat.useHttpContext)
  expect(() => getCtx().event.req).toThrow('use useRequest()')
})

it('refuses the `cachedContext` of a test context', () => {
  expect(() => compat.prepareTestHttpContext({ url: '/', cachedContext: { body: 1 } })).toThrow(
    'give "headers" and "rawBody"',
  )
})

it('lets the request be frozen, extended and listed', () => {
  const run = () => main.prepareTestHttpContext({ url: '/a' })(main.useRequest)
  expect(Object.freeze(run()).url).toBe('/a')
  expect({ ...Object.assign(run(), { user: 'ada' }) }).toMatchObject({ url: '/a', user: 'ada' })
  expect(['url' in run(), 'user' in run()]).toEqual([true, false])
})

it('gives a logger that can be awaited, and given to an app', async () => {
  const logger = await main.createHttpApp().getLogger('[app]')
  expect(main.createHttpApp({ logger }).getLogger()).toBe(logger)
})

it('has the ways out that the manual’s table names', async () => {
  const folder = folderWith({ '.well-known/a.txt': 'known' })
  const app = main.createHttpApp({ router: { ignoreTrailingSlash: true } })
  app.get('/v/:o?', () => 'optional')
  app.get('/a/*(.+)', () => 'not empty')
  app.get('/.well-known/*', ({ params }) => serveFile(params['*'], { baseDir: `${folder}/.well-known` }))
  const texts = ['/v/', '/a/', '/a/b/c', '/.well-known/a.txt'].map(async (path) =>
    (await app.request(path))?.text(),
  )
  expect(await Promise.all(texts)).toEqual(['optional', undefined, 'not empty', 'known'])
})

it('compiles programs for each form of the classes', { timeout: 120_000 }, () => {
  const program = `
    import { createServer, type Server } from 'node:http'
    import * as main from 'ambit-http'
    import * as compat from 'ambit-http/compat'

    const server: compat.WooksHttp = new compat.WooksHttp(3000, () => {})
    const port: number | string = server.port
    await new compat.Wooks().subscribe(server)
    await server.serve(main.createHttpApp())
    let legacy: compat.WooksHttp = compat.createHttpApp({}, new compat.Wooks())
    legacy = legacy.use((next) => next())
    const plain: compat.BaseHttpResponse = main.useResponse()
    const { req, res } = compat.useHttpContext().getCtx().event
    res.end(req.socket.remoteAddress)

    class Logged extends main.WooksHttp {
      override close() {
        this.getLogger('app').log('closing')
        return super.close()
      }
    }
    const app: main.WooksHttp = new Logged({}, main.getGlobalWooks())
    app.attachServer(createServer(app.getServerCb()))
    await app.listen(0, '::1', 7, () => {})
    await app.listen('/tmp/app.sock', 7)
    await app.listen(createServer(), () => {})
    await app.listen({ port: 0, host: '::1', ipv6Only: true })
    const own = app.getServer()
    const node: Server | undefined = own
    const other = app.getServer() as { pendingRequests: number }
    await app.close(own)
    const route: main.TProstoRouterPathHandle<{ id: string }> = app.get('/:id', () => 1)
    const routes: main.TProstoRouterPathHandle[] = [app.get('/', () => 1), app.get('/:id', () => 1)]
    app.on<string, { id: string }>('GET', '/:id', async () => 'named').getPath({ id: '1' })
    // @ts-expect-error
    own?.nothing`
  expect(typecheck({ 'program.ts': program })).toBe('')
})
