import { createORPCClient } from '@orpc/client'
import { RPCLink } from '@orpc/client/fetch'
import { expect, it } from 'vitest'
import { noise, sha } from '../../support/bytes.js'
import { expectAbortOnLeaving, firstOf, leavingClient } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

export function orpc(server) {
  const clientOn = (options) =>
    createORPCClient(new RPCLink({ url: `${server.url}/rpc`, headers: { cookie: 'theme=dark' }, ...options }))

  it('answers a call', async () => {
    expect(await clientOn().greet('Zoë')).toEqual({ text: 'Hello Zoë', at: new Date(0) })
  })

  it('takes a file, and gives one back', async () => {
    const file = new File([noise(300_000)], 'photo.png', { type: 'image/png' })
    expect(await clientOn().upload({ file })).toBe(`photo.png ${sha(noise(300_000))}`)
    for (const back of [await clientOn().echo(file), (await clientOn().echo({ file })).file]) {
      expect([back.type, sha(Buffer.from(await back.arrayBuffer()))]).toEqual([
        'image/png',
        sha(noise(300_000)),
      ])
    }
  })

  it('keeps its own errors, and leaves an unknown procedure to the app', async () => {
    await expect(clientOn().secret()).rejects.toMatchObject({
      code: 'FORBIDDEN',
      status: 403,
      message: 'Not yours',
    })
    await expect(clientOn().unknown()).rejects.toMatchObject({ code: 'NOT_FOUND', status: 404 })
  })

  it('streams events until the client leaves', async () => {
    const client = leavingClient()
    expect(await firstOf(await clientOn({ fetch: client.fetch }).feed('orpc-feed'), 2)).toEqual([1, 'dark'])
    await expectAbortOnLeaving(server, 'orpc-feed', client)
  })

  it('aborts the signal of a procedure', async () => {
    const client = leavingClient()
    const call = clientOn({ fetch: client.fetch }).wait('orpc')
    await Promise.all([expectAbortOnLeaving(server, 'orpc', client), expect(call).rejects.toThrow()])
  })

  itKeepsTheLimits(server, () => ({ path: '/rpc/greet' }))
}
