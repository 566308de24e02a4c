import { expect, it } from 'vitest'
import { everywhere, newId } from '../conformance/harness/targets.js'

everywhere('mounts and policies', ({ send, json }) => {
  const preflight = async (path, name, method = 'PUT', more = {}) => {
    const headers = { origin: `https://${name}.example`, 'access-control-request-method': method, ...more }
    const response = await send(path, { method: 'OPTIONS', headers })
    return [response.status, response.headers.get('access-control-allow-origin')]
  }

  it('answers a preflight by the app that has the route', async () => {
    expect(await preflight('/pair/second', 'second')).toEqual([204, 'https://second.example'])
    expect(await preflight('/pair/second', 'first')).toEqual([204, null])
    expect(await preflight('/pair/both', 'second', 'DELETE')).toEqual([204, 'https://second.example'])
    expect(await preflight('/pair/both', 'second', 'PUT')).toEqual([204, null])
  })

  it.each([
    ['/api/admin/nothing', 404, 'admin'],
    ['/api/admin/users/1', 405, 'admin'],
    ['/api/admin/own', 405, 'api'],
    ['/api/nothing', 404, 'api'],
    ['/pair/second', 405, 'second'],
  ])('leaves %s to the app with the route, else the longest prefix', async (path, status, app) => {
    const response = await send(path)
    expect([response.status, response.headers.get('x-app'), response.headers.get('x-route')]).toEqual([
      status,
      app,
      'null',
    ])
  })

  it.each([
    ['POST', '/api/admin/users/7', { method: 'POST', path: '/api/admin/users/:id' }],
    ['HEAD', '/api/admin', { method: 'GET', path: '/api/admin' }],
  ])('tells middleware the route of %s %s', async (method, path, route) => {
    expect(JSON.parse((await send(path, { method })).headers.get('x-route'))).toEqual(route)
  })

  it.each(['/policy/route', '/policy/wide/route'])(
    'answers the preflight of %s by its own policy alone',
    async (path) => {
      const id = newId()
      expect(await preflight(path, 'own', 'PUT', { 'x-id': id })).toEqual([204, 'https://own.example'])
      expect(await preflight(path, 'wide')).toEqual([204, null])
      expect(await json(`/notes/${id}`)).toEqual([])
    },
  )

  it('marks the reply by the route’s policy too', async () => {
    const response = await send('/policy/wide/route', {
      method: 'PUT',
      headers: { origin: 'https://wide.example' },
    })
    expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([204, null])
  })

  it('leaves any other preflight to the route that takes it', async () => {
    expect(await preflight('/policy/route', 'own', 'DELETE')).toEqual([200, null])
  })

  it('awaits a function that decides on an origin', async () => {
    expect(await preflight('/policy/async', 'friend', 'POST')).toEqual([204, 'https://friend.example'])
    for (const [name, status, allowed] of [
      ['friend', 201, 'https://friend.example'],
      ['foe', 403, null],
    ]) {
      const response = await send('/policy/async', {
        method: 'POST',
        headers: { origin: `https://${name}.example` },
      })
      expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([
        status,
        allowed,
      ])
    }
  })
})
