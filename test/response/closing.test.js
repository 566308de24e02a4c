import { setTimeout as sleep } from 'node:timers/promises'
import { createHttpApp, eventStream, useRequest, useRuntime } from 'ambit-http'
import { expect, it } from 'vitest'

it('ends a silent feed cleanly on close(), stops its source, and serves again afterwards', async () => {
  const app = createHttpApp()
  let stopped = false
  async function* silent({ signal }) {
    while (!signal.aborted) await sleep(5)
    stopped = true
    yield { data: 'too late' }
  }
  app.get('/feed', () => eventStream(silent(useRequest()), { endOnClose: true }))
  app.get('/closing', () => useRuntime().closing.aborted)
  const text = (await app.request('/feed')).text()
  await sleep(20)
  await app.close()
  expect(await text).toBe(':\n\n')
  await expect.poll(() => stopped).toBe(true)
  expect(await (await app.request('/closing')).text()).toBe('false')
})
