import { expect, it } from 'vitest'

export function cors(server) {
  const allowed = async (method, path, origin, headers) => {
    const response = await fetch(server.url + path, { method, headers: { origin, ...headers } })
    await response.arrayBuffer()
    return ['origin', 'credentials'].map((name) => response.headers.get(`access-control-allow-${name}`))
  }
  const OTHER = 'https://other.example'
  const FRONT = 'https://front.example'

  it.each([
    ['GET', '/open-graphql?query={theme}', [OTHER, 'true']],
    ['POST', '/files', ['*', null]],
  ])('is the library’s for %s %s, until cors() runs', async (method, path, own) => {
    expect(await allowed(method, path, OTHER)).toEqual(own)
    const policy = { 'x-cors': 'on' }
    for (const [how, headers] of [
      [method, policy],
      ['OPTIONS', { ...policy, 'access-control-request-method': method }],
    ]) {
      expect(await allowed(how, path, OTHER, headers)).toEqual([null, null])
      expect(await allowed(how, path, FRONT, headers)).toEqual([FRONT, 'true'])
    }
  })

  it.each([
    ['GET', '/graphql?query={theme}'],
    ['GET', '/trpc/theme'],
    ['POST', '/rpc/echo'],
    ['GET', '/api/auth/get-session'],
    ['GET', '/auth/session'],
    ['POST', '/mcp'],
  ])('allows no other origin for %s %s', async (method, path) => {
    expect(await allowed(method, path, OTHER)).toEqual([null, null])
  })
}
