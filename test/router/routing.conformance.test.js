import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { everywhere, refusal } from '../conformance/harness/targets.js'

everywhere('routing', ({ send, json, text, status, post }) => {
  it.each([
    ['/r/no-slash', 'r/no-slash', {}],
    [encodeURI('/r/привет/世界'), '/r/привет/世界', {}],
    ['/r/a:b%7Cc', '/r/a\\:b|c', {}],
    ['/r/users/7', '/r/users/:id', { id: '7' }],
    ['/r/users/me', '/r/users/me', {}],
    ['/r/users/%6de', '/r/users/me', {}],
    ['/r/users/a%2Fb', '/r/users/:id', { id: 'a/b' }],
    ['/r/users/%2541', '/r/users/:id', { id: '%41' }],
    ['/r/users/%F0%9F%90%AF%0A', '/r/users/:id', { id: '🐯\n' }],
    ['/r/x/%2e%2E/./users/7?a=/b', '/r/users/:id', { id: '7' }],
    ['/r/range/a-b-c', '/r/range/:from-:to', { from: 'a', to: 'b-c' }],
    ['/r/files/a.b.json', '/r/files/:name.json', { name: 'a.b' }],
    ['/r/digits/12', '/r/digits/:id(\\d+)', { id: '12' }],
    ['/r/digits/12a', '/r/digits/:word', { word: '12a' }],
    ['/r/digits/1/2', '/r/digits/*', { '*': '1/2' }],
    ['/r/posts', '/r/posts/:year?/:month?', {}],
    ['/r/posts/2020', '/r/posts/:year?/:month?', { year: '2020' }],
    ['/r/posts/2020/1', '/r/posts/:year?/:month?', { year: '2020', month: '1' }],
    ['/r/static/', '/r/static/*', { '*': '' }],
    ['/r/assets/a/b.js', '/r/assets/*.js', { '*': 'a/b' }],
    ['/r/a/x/y/b', '/r/a/*/b', { '*': 'x/y' }],
    ['/r/tags/a/b', '/r/tags/:t/:t', { t: ['a', 'b'] }],
    ['/r/two/a/and/b/and/c', '/r/two/*/and/*', { '*': ['a', 'b/and/c'] }],
  ])('routes %s to %s', async (path, pattern, params) => {
    expect(await json(path)).toEqual({ pattern, params })
  })

  it.each([
    '/r/users/',
    '/r/users/7/',
    '/R/users/7',
    '/r/static',
    '/r/files/.json',
    '/r/files/axjson',
    '/constructor',
    '/__proto__',
    '/%zz',
  ])('has no route for %s', async (path) => {
    expect(await json(path)).toEqual({ statusCode: 404, message: '', error: 'Not Found' })
  })

  it.each(['%F0%27', '%', '%zz', '%%32%35', '%ED%B0%AF'])(
    'refuses the broken escape %s in a value',
    async (value) => {
      expect(await refusal(send(`/r/users/${value}`))).toEqual([
        400,
        'The path has a malformed percent-escape',
      ])
    },
  )

  it('takes a path of 8 KiB and no more', async () => {
    expect(await status('/r/users/'.padEnd(8192, 'a'))).toBe(200)
    expect(await status('/r/users/'.padEnd(8193, 'a'))).toBe(414)
  })

  it('keeps a double slash in the path', async () => {
    expect(await text('//a')).toBe('//a')
  })

  it.each([
    '/guarded',
    '/guarded/',
    '/%67uarded/x',
    '/x/../guarded/x',
    '/x/%2e%2e/guarded/x',
    '/guarded\\x',
    '/guarded/a%2Fb',
    '/t/blue/admin/users',
  ])('runs the guard for %s', async (path) => {
    expect(await refusal(send(path))).toEqual([401, 'Guarded'])
  })

  it('answers HEAD with the headers of GET', async () => {
    const response = await send('/value/object', { method: 'HEAD' })
    expect([response.status, await response.text()]).toEqual([200, ''])
    expect(response.headers.get('content-length')).toBe('10')
    expect(response.headers.get('content-type')).toBe('application/json')
  })

  it('names the allowed methods', async () => {
    const refused = await send('/public', { method: 'DELETE' })
    expect([refused.status, refused.headers.get('allow')]).toEqual([405, 'GET, HEAD, OPTIONS'])
    const options = await send('/only-post', { method: 'OPTIONS' })
    expect([options.status, options.headers.get('allow')]).toEqual([204, 'OPTIONS, POST'])
  })

  it('takes a route after the first request', async () => {
    await send('/late')
    expect(await text('/added-later/5')).toBe('5')
  })

  it('hands a request along a chain, and sends the last error', async () => {
    expect(await text('/chain', { headers: { 'x-first': '1' } })).toBe('first')
    expect(await text('/chain', { headers: { 'x-second': '1' } })).toBe('second')
    expect(await refusal(send('/chain'))).toEqual([403, 'last'])
  })

  it('ends a chain at a limit', async () => {
    expect(await refusal(post('/chain', '12345'))).toEqual([413, 'Payload Too Large'])
  })

  it('serves a mounted app with its own middleware, limits and miss', async () => {
    expect(await json('/orgs/acme')).toEqual({ org: 'acme' })
    expect(await (await post('/orgs/acme/items/1', 'abcd')).json()).toEqual({
      org: 'acme',
      id: '1',
      body: 'abcd',
    })
    expect((await post('/orgs/acme/items/1', 'abcde')).status).toBe(413)
    const miss = await send('/orgs/acme/nothing')
    expect([miss.status, await miss.text(), miss.headers.get('x-inner')]).toEqual([404, 'inner miss', 'yes'])
    expect((await send('/public')).headers.get('x-inner')).toBeNull()
  })

  it('gives a mounted function the rest of the path and the decoded body', async () => {
    const response = await post('/%66n/a%2Fb/c?d=1', gzipSync('plain'), { 'content-encoding': 'gzip' })
    expect(await response.json()).toEqual({ path: '/a%2Fb/c?d=1', encoding: null, body: 'plain' })
    expect(await json('/fn')).toMatchObject({ path: '/' })
  })

  it('holds a mounted function to the limits, if it reads', async () => {
    expect(await refusal(post('/fn/x?MaxInflated=4', '12345'))).toEqual([413, 'Payload Too Large'])
    expect(await (await post('/fn/unread?MaxInflated=4', '12345')).text()).toBe('unread')
  })
})
