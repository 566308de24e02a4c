import { once } from 'node:events'
import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import { fetch } from 'undici'
import { expect, it } from 'vitest'
import { leavingClient } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

/** Gives a body back, gzipped. It leaves the body `wait` unanswered. */
export function createUpstream() {
  const upstream = createServer(async (req, res) => {
    const body = await req.toArray().then(Buffer.concat, () => undefined)
    if (!body) return
    if (String(body) === 'wait') upstream.emit('waiting', res)
    else res.writeHead(202, { 'content-encoding': 'gzip', 'set-cookie': ['a=1', 'b=2'] }).end(gzipSync(body))
  })
  return upstream
}

export function undici(server, upstream) {
  const partsOf = async (response) => [
    response.status,
    response.headers.getSetCookie(),
    await response.text(),
  ]

  it.each(['returned', 'thrown'])('sends a Response that is %s', async (how) => {
    expect(await partsOf(await fetch(`${server.url}/undici/${how}`))).toEqual([
      404,
      ['a=1', 'b=2'],
      'Not here',
    ])
  })

  it('takes a Request', async () => {
    expect(await (await fetch(`${server.url}/undici/request`)).json()).toEqual({
      url: '/undici/inner?a=1',
      body: { name: 'Zoë' },
    })
  })

  it('sends what its fetch gives, without the encoding that it has undone', async () => {
    const response = await fetch(`${server.url}/reports`, { method: 'POST', body: 'Zoë' })
    expect(await partsOf(response)).toEqual([202, ['a=1', 'b=2'], 'Zoë'])
  })

  it('aborts its fetch when the client leaves', async () => {
    const client = leavingClient()
    const call = client.fetch(`${server.url}/reports`, { method: 'POST', body: 'wait' })
    const [res] = await once(upstream, 'waiting')
    client.leave()
    await Promise.all([once(res, 'close'), expect(call).rejects.toThrow()])
    expect(res.headersSent).toBe(false)
  })

  itKeepsTheLimits(server, () => ({ path: '/reports' }))
}
