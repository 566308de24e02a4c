import { gunzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { everywhere, newId, readChunk, refusal } from '../conformance/harness/targets.js'

const OCTETS = 'application/octet-stream'

everywhere('responses', ({ name, send, status, post, noted }) => {
  it.each([
    ['string', 'text/plain', '<h1>hi</h1>'],
    ['unicode', 'text/plain; charset=utf-8', 'héllo 世界'],
    ['empty', 'text/plain', ''],
    ['number', 'text/plain', '0'],
    ['boolean', 'text/plain', 'false'],
    ['object', 'application/json', '{"a":"é"}'],
    ['array', 'application/json', '[1,2]'],
    ['bytes', OCTETS, 'hi'],
    ['buffer', OCTETS, 'hi'],
    ['arrayBuffer', OCTETS, 'hi'],
    ['blob', 'image/png', 'hi'],
    ['file', 'image/png', 'hi'],
  ])('sends a returned %s', async (kind, type, body) => {
    for (const method of ['GET', 'HEAD']) {
      const response = await send(`/value/${kind}`, { method })
      const { headers } = response
      expect([response.status, headers.get('content-type'), headers.get('content-length')]).toEqual([
        200,
        type,
        String(Buffer.byteLength(body)),
      ])
      expect(await response.text()).toBe(method === 'GET' ? body : '')
      expect(headers.get('x-default')).toBe('default')
    }
  })

  it.each(['undefined', 'null'])('sends no body for %s', async (kind) => {
    const response = await post(`/value/${kind}`)
    expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual([
      204,
      null,
      '',
    ])
  })

  it('treats a returned error as thrown', async () => {
    expect(await refusal(send('/value/error'))).toEqual([418, 'returned'])
  })

  it.each(Object.entries({ GET: 200, POST: 201, PUT: 201, PATCH: 202, DELETE: 202, OPTIONS: 200 }))(
    'answers %s with %i',
    async (method, code) => {
      expect(await status('/value/string', { method })).toBe(code)
    },
  )

  it.each([204, 205, 304])('drops the body of a %i', async (code) => {
    const response = await send(`/status/${code}`)
    expect([response.status, await response.text(), response.headers.get('content-length') ?? '0']).toEqual([
      code,
      '',
      '0',
    ])
  })

  it('sends the headers that were set', async () => {
    const response = await send('/set/headers')
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'x-number': '1',
      'x-list': 'a, b',
      'content-type': 'text/html',
      'content-length': '3',
      'access-control-allow-origin': '*',
      'cache-control': 'public, max-age=5400',
      age: '120',
      expires: 'Thu, 01 Jan 1970 00:00:00 GMT',
      pragma: 'no-cache',
    })
    expect([
      response.headers.has('x-gone'),
      response.headers.has('x-default'),
      await response.text(),
    ]).toEqual([false, false, 'set'])
  })

  it.each(['a\r\nx-evil: 1', 'a\nx-evil: 1', '世界', 'a\0'])('lets %j add no header', async (text) => {
    const response = await send(`/set/header?text=${encodeURIComponent(text)}`)
    expect([response.status, response.headers.has('x-evil'), response.headers.has('x-user')]).toEqual([
      500,
      false,
      false,
    ])
  })

  it.each(['ok', '%C3%A9'])('sends a Latin-1 header the same beside the body %s', async (body) => {
    expect((await send(`/set/header?text=%C3%A9&body=${body}`)).headers.get('x-user')).toBe(
      // workerd writes header values as UTF-8.
      name === 'workerd' ? 'Ã©' : 'é',
    )
  })

  it('percent-encodes a redirect', async () => {
    const response = await send(`/set/redirect?to=${encodeURIComponent('/\\世 %41%?a=b\r\nx-evil: 1')}`)
    expect([response.status, response.headers.get('location')]).toEqual([
      302,
      '/%5C%E4%B8%96%20%41%25?a=b%0D%0Ax-evil:%201',
    ])
  })

  it('sends each cookie on a line, the later of two', async () => {
    expect((await send('/set/cookies')).headers.getSetCookie()).toEqual([
      'a=new; HttpOnly',
      'b=x%3B%20Secure%0D%0A%C3%A9; Expires=Thu, 01 Jan 1970 00:00:00 GMT; Path=/b',
    ])
  })

  it('sends what the accessors set', async () => {
    const { status, headers } = await send('/set/accessors')
    expect([status, headers.get('x-a'), headers.getSetCookie()]).toEqual([203, 'b', ['c=d; Path=/c']])
  })

  it('lays a detached response over the request’s', async () => {
    const response = await send('/set/detached')
    expect([response.status, response.headers.get('x-a'), await response.json()]).toEqual([
      203,
      'own',
      { a: 1 },
    ])
    expect(response.headers.getSetCookie()).toEqual(['outer=1', 'own=1'])
  })

  it('merges a Response with what was set', async () => {
    const response = await post('/response/merged')
    expect([response.status, await response.text()]).toEqual([200, 'own'])
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'x-a': 'set',
      'x-b': 'own',
      'x-default': 'own',
    })
    expect(response.headers.getSetCookie()).toEqual(['a=later', 'b=1'])
    expect(await status('/response/status')).toBe(404)
  })

  it('adds a cookie to Response.redirect', async () => {
    const { status, headers } = await send('/response/redirect')
    expect([status, headers.get('location'), headers.getSetCookie()]).toEqual([
      303,
      'http://localhost/next',
      ['a=1'],
    ])
  })

  it('never changes a shared Response', async () => {
    for (const user of ['ada', 'bob']) {
      expect(
        (await send('/response/shared', { headers: { 'x-user': user } })).headers.getSetCookie(),
      ).toEqual([`user=${user}`])
    }
  })

  it.each(['bytes', 'response'])('encodes gzip %s once', async (form) => {
    const response = await send(`/response/gzip/${form}`, { headers: { 'accept-encoding': 'gzip' } })
    expect(response.headers.get('content-encoding')).toBe('gzip')
    expect(String(gunzipSync(await response.arrayBuffer()))).toBe('once')
  })

  it('lets beforeSend read and change a reply, an error too', async () => {
    const reply = await send('/hook/value')
    expect([reply.headers.get('x-seen'), reply.headers.get('content-length'), await reply.text()]).toEqual([
      '200 application/json',
      '8',
      '{"a":1}!',
    ])
    expect((await send('/hook/error')).headers.get('x-seen')).toBe('403 application/json')
    expect(await refusal(send('/hook/failing'))).toEqual([409, 'hook'])
  })

  it('sends early, once', async () => {
    const id = newId()
    const response = await send('/send', { headers: { 'x-id': id } })
    expect([response.status, await response.text()]).toEqual([202, 'early'])
    await noted(id).toEqual([[false, true, 'The response was already sent']])
  })

  it('streams a raw response at once, and after the handler has returned', async () => {
    const id = newId()
    const { status, headers, body } = await send('/raw/later', { headers: { 'x-id': id } })
    expect([status, headers.get('x-early'), headers.get('x-default'), headers.getSetCookie()]).toEqual([
      203,
      '1',
      'default',
      ['early=1', 'late=1'],
    ])
    const reader = body.getReader()
    expect([await readChunk(reader), await readChunk(reader), await readChunk(reader)]).toEqual([
      'first',
      'last',
      '',
    ])
    await noted(id).toEqual([true])
  })

  it('takes the raw response as a return value', async () => {
    const response = await send('/raw/returned')
    expect([response.status, await response.text()]).toEqual([202, 'done'])
  })

  it.each([
    ['untouched', 'returned'],
    ['written', 'raw,returned'],
  ])('finishes a passthrough response that is %s', async (how, body) => {
    const response = await send(`/raw/passthrough/${how}`)
    expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual([
      203,
      'text/csv',
      body,
    ])
    expect(response.headers.getSetCookie()).toEqual(['a=1'])
  })

  it('renders an error thrown before a raw response has begun', async () => {
    expect(await refusal(send('/raw/throws'))).toEqual([409, 'before the headers'])
  })

  it('tells a raw writer to wait, and when to go on', async () => {
    const id = newId()
    expect((await (await send('/raw/flood', { headers: { 'x-id': id } })).arrayBuffer()).byteLength).toBe(
      64 * 131_072,
    )
    await noted(id).toEqual([true])
  })
})
