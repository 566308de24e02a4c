import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { everywhere, newId } from '../../conformance/harness/targets.js'

everywhere('rateLimit', ({ send, noted }) => {
  /** A client of a limit that no other test shares. */
  function limited(options = { limit: 2, window: '1h' }) {
    const id = newId()
    const get = (path, headers, more = '') =>
      send(`${path}?options=${encodeURIComponent(JSON.stringify(options))}${more}`, {
        headers: { 'x-id': id, ...headers },
      })
    const statuses = async (...requests) => {
      const all = []
      for (const request of requests) all.push((await get(...[request].flat())).status)
      return all
    }
    return { id, get, statuses }
  }
  const from = (path, addresses) => addresses.map((address) => [path, { 'x-forwarded-for': address }])

  it('counts down, and then answers 429 and says when to come back', async () => {
    const { get } = limited()
    const first = await get('/rated/plain')
    expect([
      await first.text(),
      first.headers.get('ratelimit-policy'),
      first.headers.get('ratelimit'),
    ]).toEqual(['plain', '"2-in-3600s";q=2;w=3600', '"2-in-3600s";r=1;t=3600'])
    expect((await get('/rated/plain')).headers.get('retry-after')).toBe(null)
    const refused = await get('/rated/plain')
    const retry = refused.headers.get('retry-after')
    expect([refused.status, (await refused.json()).error]).toEqual([429, 'Too Many Requests'])
    expect(retry).toMatch(/^(3600|35[89]\d)$/)
    expect(refused.headers.get('ratelimit')).toBe(`"2-in-3600s";r=0;t=${retry}`)
  })

  it('lets exactly the limit through of requests that come at once', async () => {
    const { get } = limited({ limit: 5, window: 3600 })
    const replies = await Promise.all(Array.from({ length: 20 }, () => get('/rated/plain')))
    expect(replies.map(({ status }) => status).sort()).toEqual([
      ...Array(5).fill(200),
      ...Array(15).fill(429),
    ])
  })

  it('starts anew after the window', async () => {
    const { get } = limited({ limit: 1, window: '50ms' })
    await get('/rated/plain')
    await sleep(100)
    const { status, headers } = await get('/rated/plain')
    expect([status, headers.get('ratelimit')]).toEqual([200, '"1-in-1s";r=0;t=1'])
  })

  it.each([
    ['/rated/refused', 403],
    ['/rated/thrown', 500],
    ['/rated/rejected', 500],
    ['/rated/unsendable', 500],
    ['/rated/no/route', 404],
    ['/rated/socket', 426],
    ['/rated/response', 200],
    ['/rated/raw', 200],
    ['/rated/events', 200],
    ['/rated/late', 503],
    ['/rated-late', 503],
  ])('has its headers on the reply of %s', async (path, status) => {
    const response = await limited().get(path)
    await response.body.cancel()
    expect([response.status, response.headers.get('ratelimit')]).toEqual([status, '"2-in-3600s";r=1;t=3600'])
  })

  it('lists each limit that a request has met', async () => {
    const { get } = limited()
    expect((await get('/rated/both')).headers.get('ratelimit')).toBe(
      '"2-in-3600s";r=1;t=3600, "1-in-3600s";r=0;t=3600',
    )
    const { status, headers } = await get('/rated/both')
    expect([status, headers.get('ratelimit-policy')]).toEqual([
      429,
      '"2-in-3600s";q=2;w=3600, "1-in-3600s";q=1;w=3600',
    ])
  })

  it.each([
    ['/rated/nested', 'plain'],
    ['/rated/twice', 'once'],
  ])('counts %s once', async (path, text) => {
    const { get, statuses } = limited()
    expect([await (await get(path)).text(), await (await get(path)).text()]).toEqual([text, text])
    expect(await statuses(path)).toEqual([429])
  })

  it('is not dodged by a forged X-Forwarded-For', async () => {
    const forged = ['192.0.2.1', '192.0.2.2', '192.0.2.3']
    expect(await limited().statuses(...from('/rated/plain', forged))).toEqual([200, 200, 429])
    const passedOn = [...forged.map((address) => `${address}, 198.51.100.1`), '198.51.100.2']
    expect(await limited().statuses(...from('/rated-behind/one', passedOn))).toEqual([200, 200, 429, 200])
  })

  it.each([
    [['2001:db8:0:1::1', '2001:DB8:0000:1:a:b:c:d', '[2001:db8:0:1::2]:4000', '2001:db8:0:2::1']],
    [['192.0.2.1:4000', '::ffff:192.0.2.1', '::ffff:c000:201', '::ffff:192.0.2.2']],
    [['64:ff9b::192.0.2.1', '192.0.2.1', '192.0.2.1:1', '64:ff9b::192.0.2.2']],
    [['fe80::1%eth0', 'fe80::2%eth1', 'fe80::', '::1']],
  ])('takes the first three of %j for one client', async (addresses) => {
    expect(await limited().statuses(...from('/rated-behind/one', addresses))).toEqual([200, 200, 429, 200])
  })

  it('needs a key where any address is believed', async () => {
    const { id, statuses } = limited()
    expect(await statuses('/rated-behind/all', ['/rated-behind/all/user', {}, '&user=a'])).toEqual([500, 200])
    await noted(id).toEqual([expect.stringContaining('give rateLimit a "key"')])
  })

  it.each([1, 500])('counts by a key of %i characters', async (length) => {
    const users = ['a', 'a', 'a', 'b'].map((last) => [
      '/rated-user',
      {},
      `&user=${last.padStart(length, 'x')}`,
    ])
    expect(await limited().statuses(...users)).toEqual([200, 200, 429, 200])
  })

  it('does not make text of a key that is missing', async () => {
    const { id, statuses } = limited()
    expect(await statuses('/rated-user')).toEqual([500])
    await noted(id).toEqual([expect.stringContaining('must give a string or a number')])
  })
})
