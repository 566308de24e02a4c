// The size of a hello-world Worker, and the cold start of one with 240 routes.
import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import { bundleWorker, startWorker } from '../scripts/workerd.js'
import { httpSend } from '../test/support/http.js'
import { median, printTable, spread, timed } from './lib/figures.js'
import { routeTable } from './subjects/api.js'

const resolveDir = new URL('.', import.meta.url).pathname
const bundle = async (contents) => (await bundleWorker({ contents, resolveDir }, { minify: true })).code

const FRAMEWORKS = {
  ambit: ["import { createHttpApp } from 'ambit-http'; const app = createHttpApp()", "() => 'Hello'"],
  hono: ["import { Hono } from 'hono'; const app = new Hono()", "(c) => c.text('Hello')"],
  h3: ["import { H3 } from 'h3'; const app = new H3()", "() => 'Hello'"],
}

// The app is a module of its own that the first request imports, so that workerd's own start is left out.
const LOADER = `export default { fetch: async (request, env, ctx) =>
  request.url.endsWith('/ready') ? new Response() : (await import('./app.js')).default.fetch(request, env, ctx) }`

async function coldStart(contents) {
  const modules = [
    { type: 'ESModule', path: 'worker.js', contents: LOADER },
    { type: 'ESModule', path: 'app.js', contents },
  ]
  const { url, stop } = await startWorker('', { modules })
  await httpSend(url, '/ready')
  const ms = await timed(async () =>
    assert.equal(await (await httpSend(url, '/accounts/1/comments/2')).text(), 'Hello'),
  )
  await stop()
  return ms
}

const subjects = []
for (const [name, [create, handler]] of Object.entries(FRAMEWORKS)) {
  const hello = await bundle(`${create}; app.get('/', ${handler}); export default app`)
  const routes = `for (const [method, path] of ${JSON.stringify(routeTable(240))}) app[method](path, ${handler})`
  subjects.push({
    name,
    bytes: gzipSync(hello).length,
    code: await bundle(`${create}; ${routes}; export default app`),
    times: [],
  })
}
for (let round = 0; round < 61; round++)
  for (const { code, times } of subjects) times.push(await coldStart(code))

printTable([
  ['', 'Hello world, KB minified and gzipped', 'Cold start, ms'],
  ...subjects.map(({ name, bytes, times }) => [
    name,
    (bytes / 1000).toFixed(1),
    `${median(times).toFixed(1)} ±${Math.round(spread(times) * 100)}%`,
  ]),
])
