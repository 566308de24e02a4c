// A whole app for each release of Wooks, moved by changing its imports and nothing else.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import ts from 'typescript'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { ROOT, RUNTIMES, startScript } from '../../../scripts/runtimes.js'
import { bundleWorker, startWorker } from '../../../scripts/workerd.js'
import { freePort } from '../../support/http.js'
import { observe, withoutFileDetails } from './observe.js'
import { writeFiles } from './programs/parts.js'
import { VERSIONS } from './versions.js'

const admin = { authorization: 'Bearer admin' }
const send = (method, type, body, headers) => ({
  method,
  body,
  headers: { 'content-type': type, ...headers },
})
const json = (method, value, headers) => send(method, 'application/json', JSON.stringify(value), headers)
const REVIEW = '--cut\r\nContent-Disposition: form-data; name="stars"\r\n\r\n5\r\n--cut--\r\n'

/** The status to expect, and the request. */
const VISIT = [
  [200, '/'],
  [401, '/me'],
  [415, '/login', json('POST', {})],
  [303, '/login', send('POST', 'application/x-www-form-urlencoded', 'name=Ada+L')],
  [200, '/me', { headers: { cookie: 'session=Ada%20L' } }],
  [403, '/products', json('POST', {}, { cookie: 'session=ada' })],
  [201, '/products', json('POST', { name: 'Mug', price: 5 }, admin)],
  [200, '/products?below=10', { headers: { accept: 'application/json' } }],
  [200, '/products', { headers: { accept: 'text/csv' } }],
  [202, '/products/2', json('PATCH', { price: 6 }, admin)],
  [200, '/products/2'],
  [201, '/products/2/photo', send('PUT', 'image/jpeg', Buffer.alloc(3000, 'ffd8', 'hex'), admin)],
  [204, '/products/2', { method: 'DELETE', headers: admin }],
  [404, '/products/2'],
  [201, '/reviews', send('POST', 'multipart/form-data; boundary=cut', REVIEW, admin)],
  [503, '/orders'],
  [500, '/broken'],
  [404, '/nowhere'],
  [204, '/logout', { method: 'POST' }],
  [200, '/assets/site.css'],
  [206, '/assets/site.css', { headers: { range: 'bytes=0-3' } }],
  [404, '/assets/none.css'],
  [200, '/self-test'],
]

async function visit(server, wanted = () => true) {
  try {
    const replies = []
    for (const [, path, options] of VISIT.filter(([, path]) => wanted(path))) {
      const reply = await observe(server.url, path, options)
      replies.push({ path, ...(path.startsWith('/assets') ? withoutFileDetails(reply) : reply) })
    }
    return replies
  } finally {
    await server.stop()
  }
}

/** The app in a folder of its own, where its imports resolve. */
function project(parent, source) {
  const folder = mkdtempSync(join(parent, 'typecheck-'))
  afterAll(() => rmSync(folder, { recursive: true }))
  writeFiles(folder, {
    'shop.ts': source,
    'shop.js': transformSync(source, { loader: 'ts', target: 'es2022' }).code,
    'listen.js': "import { start } from './shop.js'\nawait start(Number(process.env.PORT))",
    'worker.js': "export { app as default } from './shop.js'",
    'public/site.css': 'body { margin: 0 }',
  })
  return folder
}

async function serve(runtime, cwd) {
  return startScript(runtime, 'listen.js', { cwd, env: { PORT: await freePort(), NODE_ENV: 'development' } })
}

function typeErrors(folder) {
  const program = ts.createProgram([join(folder, 'shop.ts')], {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
  })
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}))
}

describe.each(VERSIONS)('a shop for Wooks $version', ({ version, folder, moves }) => {
  const source = readFileSync(join(import.meta.dirname, `shop/${version}.ts`), 'utf8')
  const before = project(folder, source)
  const after = project(
    ROOT,
    source.replace(/(?<= from ')[^']+/g, (name) => moves[name]),
  )
  let expected
  beforeAll(async () => {
    expected = await visit(await serve('node', before))
    expect(expected.map(({ status }) => status)).toEqual(VISIT.map(([status]) => status))
  })

  it('type-checks before and after the move', { timeout: 120_000 }, () => {
    expect([typeErrors(before), typeErrors(after)]).toEqual(['', ''])
  })

  it.each(RUNTIMES)('answers alike on %s', async (runtime) => {
    expect(await visit(await serve(runtime, after))).toEqual(expected)
  })

  it('answers alike on workerd, but for what needs a disk or a socket', async () => {
    const works = (path) => !path.startsWith('/assets') && (path !== '/self-test' || version === '0.7')
    const define = { 'process.env.NODE_ENV': '"development"' }
    const worker = await startWorker((await bundleWorker(join(after, 'worker.js'), { define })).code)
    expect(await visit(worker, works)).toEqual(expected.filter(({ path }) => works(path)))
  })
})
