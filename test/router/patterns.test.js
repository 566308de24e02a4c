import { createHttpApp, useRouteParams } from 'ambit-http'
import { expect, it } from 'vitest'

const answer = async (app, path, method) => (await (await app.request(path, { method }))?.text()) ?? null

function appWith(patterns, router) {
  const app = createHttpApp({ router })
  for (const pattern of patterns) app.get(pattern, ({ params }) => `${pattern} ${JSON.stringify(params)}`)
  return app
}

it.each([
  ['/:a?/b', 'only the last parameters can be optional'],
  ['/x-:a?', 'an optional parameter is a whole segment'],
  ['/a:', 'a parameter needs a name'],
  ['/:__proto__', 'a parameter needs a name'],
  ['/:a(\\d+', 'is not closed'],
  ['/:a(+)', 'Invalid regular expression'],
  ['/:a:b', 'need a literal between them'],
  ['/a?b=1', 'can only follow a parameter'],
  ['/a/../b', 'dot segment'],
  [/a/, 'a pattern is a string'],
])('refuses the pattern %s', (pattern, reason) => {
  expect(() => createHttpApp().get(pattern, () => 1)).toThrow(reason)
})

it.each([
  [['/users/me', '/users/:id'], '/users/me', '/users/me {}'],
  [['/health', '/:slug'], '/x', '/:slug {"slug":"x"}'],
  [['/a/:id/x', '/a/:name/y'], '/a/1/y', '/a/:name/y {"name":"1"}'],
  [['/a/:x', '/:x/b'], '/a/b', '/a/:x {"x":"b"}'],
  [['/a/*', '/a/*/b'], '/a/x/b', '/a/*/b {"*":"x"}'],
  [['/posts', '/posts/:year?'], '/posts', '/posts {}'],
  [['/:a([)/]+|x)', '/:b'], '/)', '/:a([)/]+|x) {"a":")"}'],
  [['/:a(\\p{L}+)', '/:b'], '/é', '/:a(\\p{L}+) {"a":"é"}'],
  [['/:slug?', '/x'], '/', '/:slug? {}'],
])('ranks %j in either order', async (patterns, path, expected) => {
  expect(await answer(appWith(patterns), path)).toBe(expected)
  expect(await answer(appWith(patterns.toReversed()), path)).toBe(expected)
})

it('breaks a full tie by the order of registration', async () => {
  expect(await answer(appWith(['/a/:id', '/a/:name']), '/a/1')).toBe('/a/:id {"id":"1"}')
})

it('ignores a trailing slash or case when told to', async () => {
  const app = appWith(['/Users/:id', '/list/', '/static/*'], { ignoreTrailingSlash: true, ignoreCase: true })
  expect(await answer(app, '/USERS/AdA/')).toBe('/Users/:id {"id":"AdA"}')
  expect(await answer(app, '/list')).toBe('/list/ {}')
  expect(await answer(app, '/static/')).toBe('/static/* {"*":""}')
})

it('prefers a HEAD route to the GET one, and a specific route to one for all methods', async () => {
  const app = createHttpApp()
  app.all('/*', () => 'all')
  app.get('/a', () => 'get')
  app.head('/a', () => new Response(null, { status: 203 }))
  app.on('purge', '/a', () => 'purge')
  expect((await app.request('/a', { method: 'HEAD' })).status).toBe(203)
  expect(await Promise.all(['GET', 'PURGE', 'OTHER'].map((method) => answer(app, '/a', method)))).toEqual([
    'get',
    'purge',
    'all',
  ])
})

it('gives a handle that builds paths', () => {
  const handle = createHttpApp().post('/a/:id/:t/:t/:x?/:y?', () => 1)
  expect(handle).toMatchObject({ method: 'POST', path: '/a/:id/:t/:t/:x?/:y?' })
  expect(handle.getPath({ id: 'a/b c', t: [0, 2] })).toBe('/a/a%2Fb%20c/0/2')
  expect(() => handle.getPath({ t: [1, 2] })).toThrow('Missing path parameter "id"')
  expect(() => handle.getPath({ id: 1, t: [1, 2], y: 1 })).toThrow('Missing path parameter "x"')
  expect(() => handle.getPath({ id: '..', t: [1, 2] })).toThrow('cannot be "." or ".."')
})

it('reads only the route’s own parameters', async () => {
  const app = createHttpApp()
  app.get('/:id', () => [useRouteParams().get('id'), typeof useRouteParams().get('constructor')])
  expect(await answer(app, '/7')).toBe('["7","undefined"]')
})

// With backtracking, each of these would run for years.
it.each([
  ['/:a-:b-:c-:d-:e-:f.x', `/${'-'.repeat(8000)}`],
  ['/a/*/b/*/b/*/b/*/b/*/c', `/a${'/b'.repeat(4000)}`],
])('misses %s on a long path', async (pattern, path) => {
  expect(await answer(appWith([pattern]), path)).toBeNull()
})

it('bounds the work of a constraint between parameters', async () => {
  const app = appWith(['/p/:name-:version(\\d+)-:arch'])
  expect(await answer(app, '/p/a-b-12-x')).toContain('{"name":"a-b","version":"12","arch":"x"}')
  expect((await app.request(`/p/${'-'.repeat(8000)}€`)).status).toBe(414)
})

it('shows a constraint only the paths that have its route’s shape', async () => {
  expect(await answer(appWith(['/:id(\\d+)/a']), '/%zz/b')).toBeNull()
})

it('ignores case in constraints too, so that a guard covers what its route does', async () => {
  const app = appWith(['/admin/users'], { ignoreCase: true }).use('/:area(admin|billing)/*', () => 'guard')
  expect(await answer(app, '/ADMIN/users')).toBe('guard')
})

it('refuses to build a path that would give other values', () => {
  const { getPath } = createHttpApp().get('/:from-:to', () => 1)
  expect(getPath({ from: '-1', to: 'b-c' })).toBe('/-1-b-c')
  expect(() => getPath({ from: 'a-b', to: 'c' })).toThrow('cannot hold "-"')
})
