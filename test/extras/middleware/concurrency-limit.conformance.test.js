import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { WebSocket } from 'ws'
import { everywhere, newId, readChunk } from '../../conformance/harness/targets.js'

everywhere('concurrencyLimit', ({ send, json, noted, url }) => {
  /** A client of a limit that no other test shares. */
  function bounded(options) {
    const id = newId()
    const pathOf = (path, name = '') =>
      `${path}?name=${name}&options=${encodeURIComponent(JSON.stringify(options))}`
    const ask = (path, name, init) => send(pathOf(path, name), { ...init, headers: { 'x-id': id } })
    const probe = async () => (await ask('/bounded/plain')).status
    return {
      id,
      pathOf,
      ask,
      probe,
      /** Resolves once the request has met the limit. */
      async start(path, name, init) {
        const left = new AbortController()
        const reply = ask(path, name, { ...init, signal: left.signal })
        reply.catch(() => {})
        await noted(id).toContain(`${name} came`)
        return { reply, leave: () => left.abort() }
      },
      open: (name) => ask(`/gate/${name}`),
      ran: async () => (await json(`/notes/${id}`)).flatMap((line) => /^(.*) runs$/.exec(line)?.[1] ?? []),
      freed: () => expect.poll(probe, { timeout: 5000 }).toBe(200),
    }
  }

  it('runs so many at once, queues so many in order, and refuses the rest', async () => {
    const { ask, start, open, ran } = bounded({ limit: 2, queue: 2 })
    const started = []
    for (const name of 'abcd') started.push(await start('/bounded/gated', name))
    const refused = await ask('/bounded/plain')
    expect([refused.status, refused.headers.get('retry-after'), await ran()]).toEqual([503, '1', ['a', 'b']])
    await open('b')
    await expect.poll(ran, { timeout: 5000 }).toEqual(['a', 'b', 'c'])
    await Promise.all([...'acd'].map(open))
    expect(await Promise.all(started.map(async ({ reply }) => (await reply).text()))).toEqual([...'abcd'])
  })

  it('refuses one that has waited too long, and never runs it', async () => {
    const { ask, start, open, ran, freed } = bounded({ limit: 1, queue: 1, wait: '100ms' })
    await start('/bounded/gated', 'a')
    const refused = await ask('/bounded/gated', 'b')
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1'])
    await open('a')
    await freed()
    expect(await ran()).toEqual(['a'])
  })

  it('reads the body of one that has waited', async () => {
    const { start, open } = bounded({ limit: 1, queue: 1 })
    await start('/bounded/gated', 'a')
    const { reply } = await start('/bounded/upload', 'b', { method: 'POST', body: Buffer.alloc(300_000) })
    await open('a')
    expect(await (await reply).text()).toBe('300000')
  })

  it('gives the spot of a client that leaves the queue to the next', async () => {
    const { start, open, ran } = bounded({ limit: 1, queue: 1 })
    await start('/bounded/gated', 'a')
    ;(await start('/bounded/gated', 'b')).leave()
    await sleep(300)
    const { reply } = await start('/bounded/plain', 'c')
    await open('a')
    expect([await (await reply).text(), await ran()]).toEqual(['plain', ['a']])
  })

  it.each([
    'plain',
    'refused',
    'thrown',
    'rejected',
    'unsendable',
    'response',
    'raw',
    'broken',
    'socket',
    'no/route',
  ])('loses no place to a reply that is %s', async (kind) => {
    const { ask, freed } = bounded({ limit: 1 })
    for (const method of ['GET', 'HEAD']) {
      const response = await ask(`/bounded/${kind}`, '', { method })
      expect(response.status).not.toBe(503)
      await response.arrayBuffer().catch(() => {})
      await freed()
    }
  })

  it.each(['stream', 'raw-stream'])('holds the place until a %s has ended', async (kind) => {
    const { ask, probe, open, freed } = bounded({ limit: 1 })
    const text = (await ask(`/bounded/${kind}`, 'a')).text()
    expect(await probe()).toBe(503)
    await open('a')
    expect(await text).toBe('firsta')
    await freed()
  })

  it('frees the place of a stream whose client leaves', async () => {
    const { start, open, freed } = bounded({ limit: 1 })
    const { reply, leave } = await start('/bounded/stream', 'a')
    expect(await readChunk((await reply).body.getReader())).toBe('first')
    leave()
    await freed()
    await open('a')
  })

  it('frees the place of a client that leaves in the middle of its upload', async () => {
    const { start, freed } = bounded({ limit: 1 })
    let cut
    async function* body() {
      yield Buffer.from('part')
      await new Promise((resolve) => {
        cut = resolve
      })
      if (!url) throw new Error('cut')
    }
    const { leave } = await start('/bounded/upload', 'a', { method: 'POST', body: body() })
    leave()
    if (!url) cut()
    await freed()
  })

  it('gives no place to an event stream that has begun', async () => {
    const { ask, probe } = bounded({ limit: 1 })
    const reader = (await ask('/bounded/events')).body.getReader()
    await reader.read()
    expect(await probe()).toBe(200)
    await reader.cancel()
  })

  if (url) {
    it('gives no place to an open WebSocket', async () => {
      const { id, pathOf, probe } = bounded({ limit: 1 })
      const socket = new WebSocket(url.replace('http', 'ws') + pathOf('/bounded/socket'), {
        headers: { 'x-id': id },
      })
      await once(socket, 'open')
      expect(await probe()).toBe(200)
      socket.close()
    })
  }

  it('keeps the place of a handler that runs on after its client has left', async () => {
    const { start, probe, open, freed } = bounded({ limit: 1 })
    ;(await start('/bounded/gated', 'a')).leave()
    await sleep(200)
    expect(await probe()).toBe(503)
    await open('a')
    await freed()
  })

  it.each([
    ['heeding', '1h'],
    ['hanging', '100ms'],
  ])('frees the place of a %s handler whose client has left', async (kind, grace) => {
    const { start, probe, freed } = bounded({ limit: 1, grace })
    const { leave } = await start(`/bounded/${kind}`, 'a')
    expect(await probe()).toBe(503)
    leave()
    await freed()
  })

  it.each(['inside', 'outside'])('keeps the place of a handler that runs on, %s a timeout', async (order) => {
    const { ask, probe, open, freed } = bounded({ limit: 1 })
    expect((await ask(`/bounded-${order}/gated`, 'a')).status).toBe(503)
    expect(await probe()).toBe(503)
    await open('a')
    await freed()
  })

  it.each([
    ['inside', 'heeding', '1h'],
    ['outside', 'heeding', '1h'],
    ['inside', 'hanging', '100ms'],
    ['outside', 'hanging', '100ms'],
  ])('loses no place %s a timeout to a %s handler', async (order, kind, grace) => {
    const { ask, ran, freed } = bounded({ limit: 1, grace })
    expect([(await ask(`/bounded-${order}/${kind}`)).status, await ran()]).toEqual([503, [kind]])
    await freed()
  })

  it('drops one from the queue that times out there', async () => {
    const { ask, start, open, ran } = bounded({ limit: 1, queue: 1 })
    await start('/bounded/gated', 'a')
    expect((await ask('/bounded-inside/gated', 'b')).status).toBe(503)
    const { reply } = await start('/bounded/plain', 'c')
    await open('a')
    expect([await (await reply).text(), await ran()]).toEqual(['plain', ['a']])
  })

  it.each([
    ['nested', 'plain'],
    ['twice', 'once'],
  ])('takes one place for a request that is %s', async (kind, text) => {
    expect(await (await bounded({ limit: 1 }).ask(`/bounded/${kind}`)).text()).toBe(text)
  })
})
