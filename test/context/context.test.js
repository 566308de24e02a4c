import {
  attachHook,
  cached,
  cachedBy,
  createHttpApp,
  current,
  defineWook,
  key,
  prepareTestHttpContext,
  tryGetCurrent,
  useAccept,
  useAuthorization,
  useCookies,
  useHttpContext,
  useLogger,
  useRequest,
  useRouteParams,
  useSearchParams,
  useUrlParams,
} from 'ambit-http'
import { expect, it, vi } from 'vitest'

const request = (options) => prepareTestHttpContext({ url: '/', ...options })

it('says so outside a request, unless it is given a context', () => {
  expect(tryGetCurrent()).toBeUndefined()
  expect(() => useCookies()).toThrow('No request context')
  expect(useCookies(request({ headers: { Cookie: 'a=1' } })(current)).getCookie('a')).toBe('1')
})

it('keeps a key’s value for one request', () => {
  const user = key('user')
  request()(() => {
    const { get, set, has } = useHttpContext()
    expect(has(user)).toBe(false)
    set(user, undefined)
    expect([has(user), get(user)]).toEqual([true, undefined])
  })
  expect(() => request()(() => current().get(user))).toThrow('Key "user" is not set')
})

it('computes once for each request, and argument', () => {
  const compute = vi.fn(() => undefined)
  const [slot, byArgument, useThing] = [cached(compute), cachedBy(compute), defineWook(compute)]
  const readAll = () => [current().get(slot), byArgument('a'), byArgument('b'), useThing()]
  const run = request()
  run(readAll)
  run(readAll)
  expect(compute).toHaveBeenCalledTimes(4)
  request()(readAll)
  expect(compute).toHaveBeenCalledTimes(8)
})

it('throws on a cycle', () => {
  const first = cached((ctx) => ctx.get(second))
  const second = cached((ctx) => ctx.get(first))
  expect(() => request()(() => current().get(first))).toThrow('Circular dependency')
})

it('has named stores and hooks', () => {
  const run = request({ params: { id: '1' } })
  run(() => {
    useHttpContext().store('a').value = 1
  })
  expect(run(() => [useHttpContext().store('a').value, useHttpContext().store('routeParams').value])).toEqual(
    [1, { id: '1' }],
  )
  const [target, set] = [{}, vi.fn()]
  expect(attachHook(target, { get: () => 5, set }, 'n')).toBe(target)
  target.n = 6
  expect([target.n, set.mock.calls]).toEqual([5, [[6]]])
})

it('gives the logger, with a topic as a child or a prefix', async () => {
  const logWith = async (logger, topic) => {
    const app = createHttpApp({ logger })
    app.get('/', () => void useLogger(topic).error('x'))
    await app.request('/')
  }
  const error = vi.fn()
  await logWith({ error })
  await logWith({ error }, 'db')
  await logWith({ error, child: (bindings) => ({ error: (text) => error(bindings, text) }) }, 'db')
  expect(error.mock.calls).toEqual([['x'], ['[db]', 'x'], [{ topic: 'db' }, 'x']])
})

it('prepares a test context as it is given', async () => {
  const run = request({
    url: 'a/../b?c=é',
    headers: { 'content-encoding': 'gzip' },
    params: { id: '1' },
    rawBody: 'plain',
    requestLimits: { maxRatio: 2 },
  })
  const { method, url, rawBody, getMaxRatio, getIp } = run(useRequest)
  expect([method, url, String(await rawBody()), getMaxRatio(), getIp()]).toEqual([
    'GET',
    'a/../b?c=é',
    'plain',
    2,
    '',
  ])
  expect(run(() => [useRouteParams().get('id'), useSearchParams().rawSearchParams()])).toEqual(['1', '?c=é'])
})

it('has the names of later Wooks releases', () => {
  request({ url: '/?a=1', headers: { cookie: 'a=1', authorization: 'Bearer t', accept: 'text/html' } })(
    () => {
      const { params, toJson, raw } = useUrlParams()
      expect([params().get('a'), { ...toJson() }, raw(), useCookies().raw]).toEqual([
        '1',
        { a: '1' },
        '?a=1',
        'a=1',
      ])
      const { type, is, authIs, authRawCredentials } = useAuthorization()
      expect([type(), is('BEARER'), authIs('basic'), authRawCredentials()]).toEqual([
        'Bearer',
        true,
        false,
        't',
      ])
      expect([useAccept().accept, useAccept().has('html'), useAccept().has('json')]).toEqual([
        'text/html',
        true,
        false,
      ])
    },
  )
  expect(
    request()(() => [useAccept().accept, useCookies().rawCookies, useAuthorization().authorization]),
  ).toEqual([undefined, undefined, undefined])
})
