import { createHook } from 'node:async_hooks'
import {
  createHttpApp,
  HttpError,
  toFetchHandler,
  useBody,
  useHeaders,
  useRequest,
  useResponse,
  useRuntime,
  Wooks,
} from 'ambit-http'
import { toWorker } from 'ambit-http/cloudflare'
import { expect, it, vi } from 'vitest'

const get = (path) => new Request(`http://localhost${path}`)
const summary = async (pending) => {
  const response = await pending
  return [response.status, await response.text()]
}

it.each([
  [{ onNotFound: 1 }, 'onNotFound'],
  [{ onError: 'x' }, 'onError'],
  [{ exposeErrors: 'false' }, 'exposeErrors'],
  [{ requestLimits: 5 }, 'requestLimits'],
  [{ requestLimits: { maxInflated: -1 } }, 'requestLimits.maxInflated'],
  [{ requestLimits: { maxRatio: Number.NaN } }, 'requestLimits.maxRatio'],
  [{ requestLimits: { maxBody: 1 } }, 'requestLimits.maxBody'],
  [{ defaultHeaders: { a: 'b\n' } }, 'defaultHeaders'],
  [{ defaultHeaders: new Headers() }, 'defaultHeaders'],
  [{ responseClass: Map }, 'responseClass'],
  [{ router: { ignoreCase: 1 } }, 'router.ignoreCase'],
  [{ logger: {} }, 'logger'],
  [{ requestLimit: {} }, '"requestLimit"'],
  [{ forwardHeaders: true }, 'forwardHeaders'],
])('names the wrong option in %j', (options, name) => {
  expect(() => createHttpApp(options)).toThrow(name)
})

it('refuses route options that would silently do nothing', () => {
  const add = (options) => () => createHttpApp().get('/', options, () => 1)
  expect(add(() => 'a guard')).toThrow('middleware goes in { use }')
  expect(add({ middleware: [] })).toThrow('"middleware"')
  const guard = () => {}
  expect(() => createHttpApp().get('/', {}, guard, guard)).toThrow('middleware goes in { use }')
  expect(() => createHttpApp().use('/', guard, guard)).toThrow('one function')
  expect(add({ body: {} })).toThrow('a Standard Schema')
})

it('makes no promise for a sync handler behind sync middleware, also detached', () => {
  const { use, get: add, fetch } = createHttpApp()
  use((next) => next())
  use((next) => void next())
  add('/:id', () => undefined)
  const request = get('/1')
  let promises = 0
  const hook = createHook({ init: (_id, type) => type === 'PROMISE' && promises++ }).enable()
  const response = fetch(request)
  hook.disable()
  expect([response.status, promises]).toEqual([204, 0])
})

it('gives null from request for a miss alone', async () => {
  const onNotFound = vi.fn(() => 'none')
  const app = createHttpApp({ onNotFound })
  app.use('/closed/*', () => new HttpError(401))
  app.get('/own', () => new HttpError(404))
  expect(await app.request('nothing')).toBeNull()
  expect(onNotFound).not.toHaveBeenCalled()
  const statuses = [
    app.request('/closed/x'),
    app.request(new URL('http://a/own')),
    app.request(get('/own'), { method: 'PUT' }),
  ]
  expect((await Promise.all(statuses)).map((response) => response.status)).toEqual([401, 404, 405])
  expect(await summary(app.fetch(get('/nothing')))).toEqual([404, 'none'])
})

it('lets onNotFound set another status', async () => {
  const app = createHttpApp({ onNotFound: () => useResponse().setStatus(200).setBody('shell') })
  expect(await summary(app.fetch(get('/x')))).toEqual([200, 'shell'])
})

it('shares routes only through a Wooks, each under its own app', async () => {
  const shared = new Wooks()
  const [strict, open] = [
    createHttpApp({ requestLimits: { maxInflated: 1 } }, shared),
    createHttpApp({}, shared),
  ]
  strict.use((next) => (useHeaders().key ? next() : new HttpError(401)))
  strict.post('/strict', () => useBody().parseBody())
  open.get('/open', () => 'open')
  expect(await summary(strict.request('/open'))).toEqual([200, 'open'])
  expect((await open.request('/strict', { method: 'POST' })).status).toBe(401)
  expect((await open.request('/strict', { method: 'POST', headers: { key: '1' }, body: 'ab' })).status).toBe(
    413,
  )
  expect(await createHttpApp().request('/open')).toBeNull()
})

it('guards a mounted app by the outer app’s reading of the path', async () => {
  const [outer, inner] = [createHttpApp(), createHttpApp({ router: { ignoreCase: true } })]
  outer.mount('/api/', inner).use('/api/admin/*', () => new HttpError(401))
  inner.get('/admin/x', () => 'secret')
  expect((await outer.request('/api/admin/x')).status).toBe(401)
  expect(await outer.request('/api/ADMIN/x')).toBeNull()
  expect(() => inner.mount('/loop', outer)).toThrow('inside itself')
  expect(() => outer.mount('/a/*', inner)).toThrow('Invalid prefix')
})

it('keeps the inner result for middleware that does not wait, and survives one that abandons it', async () => {
  const app = createHttpApp({ onError() {} })
  const fail = () => Promise.reject(new HttpError(409))
  app.get('/kept', { use: (next) => void next() }, fail)
  app.get('/abandoned', { use: (next) => next() && 'own' }, fail)
  app.get('/twice', { use: (next) => next() && next() }, () => 'x')
  app.get('/ended', { use: () => {} }, () => 'x')
  const statuses = await Promise.all(
    ['/kept', '/abandoned', '/twice', '/ended'].map((path) => app.request(path)),
  )
  expect(statuses.map((response) => response.status)).toEqual([409, 200, 500, 204])
})

it('ends a chain at an error from middleware', async () => {
  const app = createHttpApp()
  app.get('/', { use: () => new HttpError(401) }, () => 'first')
  app.get('/', () => 'second')
  expect((await app.request('/')).status).toBe(401)
})

it.each([
  [['X-Tenant'], { 'x-tenant': 't' }],
  [false, {}],
])('forwards the headers %j to a nested call', async (forwardHeaders, expected) => {
  const app = createHttpApp({ forwardHeaders })
  app.get('/inner', () => useHeaders())
  app.get('/', () => app.request('/inner'))
  expect(await (await app.request('/', { headers: { 'x-tenant': 't', cookie: 'a=1' } })).json()).toEqual(
    expected,
  )
})

it('does not let a returned nested reply undo a later cookie', async () => {
  const app = createHttpApp()
  app.get('/inner', () => void useResponse().setCookie('a', 'inner'))
  app.get('/', async () => {
    const inner = await app.request('/inner')
    useResponse().setCookie('a', 'outer')
    return inner
  })
  expect((await app.request('/')).headers.getSetCookie()).toEqual(['a=outer'])
})

it('takes what an adapter knows of a request', async () => {
  const app = createHttpApp()
  app.get('/', () => {
    const { name, env, waitUntil } = useRuntime()
    waitUntil(Promise.resolve())
    return [name, env, useRequest().getIp()]
  })
  const waitUntil = vi.fn()
  const handler = toFetchHandler(app, (_request, ip) => ({ name: 'edge', ip, env: { a: 1 }, waitUntil }))
  expect(await handler(get('/'), '192.0.2.1').json()).toEqual(['edge', { a: 1 }, '192.0.2.1'])
  expect(waitUntil).toHaveBeenCalledOnce()
  expect(Object.keys(toWorker(app))).toEqual(['fetch'])
})

it('listens in each form of call, and closes more than once', async () => {
  const app = createHttpApp()
  app.get('/', () => 'up')
  const callback = vi.fn()
  const servers = [
    await app.listen('0', '127.0.0.1', callback),
    await app.listen({ port: 0, hostname: '127.0.0.1' }, callback),
  ]
  expect([callback.mock.calls.length, app.getServer().address().port]).toEqual([2, servers[1].port])
  for (const { url } of servers) expect(await (await fetch(url)).text()).toBe('up')
  await Promise.all([app.close(), app.close(), servers[0].close()])
  for (const { url } of servers) await expect(fetch(url)).rejects.toThrow()
  expect(app.getServer()).toBeUndefined()
  await expect(app.listen('http')).rejects.toThrow('"port"')
})

it('keeps a chain whole under each of two mounts', async () => {
  const inner = createHttpApp()
  inner.get('/x', () => new HttpError(401))
  inner.get('x', () => 'second')
  const app = createHttpApp().mount('/v1', inner).mount('/v2', inner)
  for (const path of ['/v1/x', '/v2/x']) expect(await summary(app.request(path))).toEqual([200, 'second'])
})

it('answers a nested request whose body is locked', async () => {
  const app = createHttpApp()
  app.post('/inner', () => 'inner')
  app.get('/', () => {
    const request = new Request('http://localhost/inner', { method: 'POST', body: 'x' })
    request.body.getReader()
    return app.fetch(request)
  })
  expect(await summary(app.request('/'))).toEqual([201, 'inner'])
})

it.each([
  ['/admin/*', '/admin/:page', '/admin/x'],
  ['/ADMIN/*', '/admin/:page', '/Admin/x'],
  ['/admin/*', '/:area/:page', '/admin/x'],
  ['/:area/x', '/admin/:page', '/admin/x'],
  ['/adm*', '/admin/:page', '/admin/x'],
])('runs the middleware of %s before the route %s, also under a mount', async (scope, pattern, path) => {
  const inner = createHttpApp({ router: { ignoreCase: true } })
  inner.use(scope, () => 'guard').get(pattern, () => 'reached')
  const outer = createHttpApp({ router: { ignoreCase: true } })
  outer.mount('/v1', inner).mount('/', inner)
  const answers = [inner.request(path), outer.request(path), outer.request(`/V1${path}`)]
  expect(await Promise.all(answers.map(summary))).toEqual(Array(3).fill([200, 'guard']))
})
