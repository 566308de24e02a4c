import { createReadStream } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { createHttpApp, HttpError, useResponse } from 'ambit-http'
import { expect, it, vi } from 'vitest'

const refuseAfter = async (next) => {
  await next()
  await sleep(20)
  throw new HttpError(403)
}

it.each([
  ['middleware throws', refuseAfter, (stream) => stream],
  ['middleware replaces a Response', (next) => next() && 'other', (stream) => new Response(stream)],
  ['a timeout wins', (next) => Promise.race([next(), 'late']), (stream) => sleep(10, stream)],
  [
    'a hook replaces it',
    (next) => useResponse().beforeSend((response) => response.setBody('other')) && next(),
    (stream) => stream,
  ],
  ['another value is returned', (next) => next(), (stream) => useResponse().setBody(stream) && 'other'],
  ['the reply was sent before', (next) => next(), (stream) => useResponse().send() ?? new Response(stream)],
])('cancels a stream that is not sent because %s', async (_, use, handler) => {
  const cancel = vi.fn()
  const app = createHttpApp()
  app.get('/', { use }, () => handler(new ReadableStream({ cancel })))
  await app.request('/')
  await expect.poll(() => cancel).toHaveBeenCalledOnce()
})

it('leaves a stream to middleware that wraps it', async () => {
  const app = createHttpApp()
  async function* shout(next) {
    for await (const text of next) yield text.toUpperCase()
  }
  app.get('/', { use: (next) => shout(next()) }, () => ReadableStream.from(['a', 'b']))
  expect(await (await app.request('/')).text()).toBe('AB')
})

it('survives a Node stream that fails while middleware still holds it', async () => {
  const app = createHttpApp()
  app.get('/', { use: refuseAfter }, () => createReadStream('no such file'))
  expect((await app.request('/')).status).toBe(403)
})
