import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { ROOT } from '../../../scripts/runtimes.js'
import { bundleWorker, startWorker } from '../../../scripts/workerd.js'
import { httpSend } from '../../support/http.js'

const contents = `
  import { createHttpApp, useHeaders, useRuntime } from 'ambit-http'
  import { concurrencyLimit, rateLimit } from 'ambit-http/middleware'

  const app = createHttpApp({ exposeErrors: true })
  const binding = (name) => () => useRuntime().env[name]
  app.get('/rated', { use: rateLimit({ limit: 2, window: '1m', limiter: binding('LIMITER') }) }, () => 'ok')
  app.get('/bare', { use: rateLimit({ key: () => 'bare', limiter: binding('LIMITER') }) }, () => 'ok')
  app.get('/missing', { use: rateLimit({ limiter: binding('MISSING') }) }, () => 'ok')

  let running = 0
  app.get('/running', () => running)
  app.get('/work/:ms', { use: concurrencyLimit({ limit: 1, queue: 30 }) }, async ({ params }) => {
    const atOnce = ++running
    await new Promise((resolve) => setTimeout(resolve, Number(params.ms)))
    running--
    return atOnce
  })
  // Without its third argument an app cannot ask workerd to let a request finish.
  export default { fetch: (request, env, ctx) => app.fetch(request, env, request.headers.has('x-mortal') ? undefined : ctx) }`

const { code } = await bundleWorker({ contents, resolveDir: ROOT })

async function start(options) {
  const worker = await startWorker(code, options)
  onTestFinished(worker.stop)
  const get = (path, init) => httpSend(worker.url, path, { reset: true, ...init })
  return { ...worker, get, text: async (path) => (await get(path)).text() }
}

it('counts in a Rate Limiting binding', async () => {
  const { get, text } = await start({ ratelimits: { LIMITER: { simple: { limit: 2, period: 60 } } } })
  // Its windows follow the clock's minutes.
  if (new Date().getSeconds() > 54) await sleep(60_050 - (Date.now() % 60_000))
  const summary = async (path, address) => {
    const { status, headers } = await get(path, { headers: { 'cf-connecting-ip': address } })
    return [status, ...['ratelimit-policy', 'ratelimit', 'retry-after'].map((name) => headers.get(name))]
  }
  const passed = [200, '"2-in-60s";q=2;w=60', null, null]
  const all = []
  for (const last of [1, 1, 1, 2]) all.push(await summary('/rated', `192.0.2.${last}`))
  expect(all).toEqual([passed, passed, [429, '"2-in-60s";q=2;w=60', '"2-in-60s";r=0', '60'], passed])
  await Promise.all([get('/bare'), get('/bare')])
  expect(await summary('/bare', '192.0.2.3')).toEqual([429, null, '"default";r=0', '60'])
  expect(await text('/missing')).toContain('Invalid option \\"limiter\\"')
})

it('hands the place from request to request, and workerd takes none of them for hung', async () => {
  const { text, output } = await start()
  expect(await Promise.all(Array.from({ length: 25 }, () => text('/work/10')))).toEqual(Array(25).fill('1'))
  expect(output()).toBe('')
})

it.each([
  ['runs on', {}, '1'],
  // The count stays up, which shows that the handler never went on.
  ['is cancelled', { 'x-mortal': '1' }, '2'],
])('loses no place to a request that %s when its client leaves unnoticed', async (_fate, headers, atOnce) => {
  const { get, text } = await start({ compatibilityFlags: ['nodejs_compat'] })
  const left = new AbortController()
  get('/work/1500', { headers, signal: left.signal }).catch(() => {})
  await expect.poll(() => text('/running')).toBe('1')
  const waiting = text('/work/0')
  left.abort()
  expect(await waiting).toBe(atOnce)
})

it('keeps the place of a request that runs for longer than its lease', async () => {
  const { text } = await start()
  const long = text('/work/4000')
  await expect.poll(() => text('/running')).toBe('1')
  expect(await Promise.all([long, text('/work/0')])).toEqual(['1', '1'])
})
