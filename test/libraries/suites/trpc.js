import {
  createTRPCClient,
  httpBatchLink,
  httpBatchStreamLink,
  httpLink,
  httpSubscriptionLink,
} from '@trpc/client'
import { EventSource } from 'eventsource'
import { expect, it } from 'vitest'
import { MiB, noise, sha } from '../../support/bytes.js'
import { inChunks } from '../../support/http.js'
import { browserFetch, expectAbortOnLeaving, leavingClient } from '../clients.js'
import { bomb, GZIP, itKeepsTheLimits, json, post, refusal } from '../limits.js'

export function trpc(server) {
  const clientOn = (link, options) =>
    createTRPCClient({ links: [link({ url: `${server.url}/trpc`, ...options })] })

  it.each([
    ['whole', httpBatchLink],
    ['streamed', httpBatchStreamLink],
  ])('answers a batch in one request, %s', async (_, link) => {
    const paths = []
    const client = clientOn(link, {
      headers: { cookie: 'theme=dark' },
      fetch(url, init) {
        paths.push(new URL(url).pathname)
        return fetch(url, init)
      },
    })
    expect(await Promise.all([client.greet.query('Zoë'), client.theme.query()])).toEqual([
      'Hello Zoë',
      'dark',
    ])
    expect(paths).toEqual(['/trpc/greet,theme'])
  })

  it('runs a mutation, and sends the cookie that it sets', async () => {
    const client = clientOn(httpBatchLink, { fetch: browserFetch(server.url) })
    expect(await client.setTheme.mutate('blue')).toEqual({ saved: 'blue' })
    expect(await client.theme.query()).toBe('blue')
  })

  it('takes a form', async () => {
    const form = new FormData()
    form.set('file', new File([noise(300_000)], 'photo.png'))
    expect(await clientOn(httpLink).upload.mutate(form)).toBe(`photo.png ${sha(noise(300_000))}`)
  })

  it('keeps the status and the shape of an error', async () => {
    const error = await clientOn(httpLink)
      .secret.query()
      .catch((error) => error)
    expect([error.message, error.data.code, error.meta.response.status]).toEqual([
      'Not yours',
      'FORBIDDEN',
      403,
    ])
  })

  it('streams a subscription until the client leaves', async () => {
    const client = leavingClient()
    const eventSourceOptions = {
      fetch: (url, { headers }) => client.fetch(url, { headers: { ...headers, cookie: 'theme=dark' } }),
    }
    const events = []
    const subscription = clientOn(httpSubscriptionLink, { EventSource, eventSourceOptions }).feed.subscribe(
      'trpc-feed',
      { onData: (event) => events.push(event) },
    )
    await expect.poll(() => events, { interval: 10, timeout: 10_000 }).toEqual([1, 'dark'])
    await expectAbortOnLeaving(server, 'trpc-feed', client).finally(subscription.unsubscribe)
  })

  it('aborts the signal of a procedure', async () => {
    const client = leavingClient()
    const call = clientOn(httpLink, { fetch: client.fetch }).wait.mutate('trpc')
    await Promise.all([expectAbortOnLeaving(server, 'trpc', client), expect(call).rejects.toThrow()])
  })

  itKeepsTheLimits(server, () => ({ path: '/trpc/setTheme' }))

  // It answers a streamed batch at once, and reads the body afterwards.
  const streamed = { path: '/trpc/setTheme?batch=1', headers: { 'trpc-accept': 'application/jsonl' } }

  it('refuses a streamed batch that is a gzip bomb, or declares a length past the limit', async () => {
    expect(await post(server, streamed, bomb(), GZIP)).toEqual(refusal('Compression ratio too high'))
    expect(await post(server, streamed, json(MiB + 1))).toEqual(refusal('Payload Too Large'))
  })

  it('fails the calls of a streamed batch whose chunks pass the limit after the reply has begun', async () => {
    const [status, text] = await post(server, streamed, inChunks(json(MiB + 1)))
    expect(status).toBe(200)
    expect(text).toContain('{"error":{"message":"Payload Too Large"')
  })
}
