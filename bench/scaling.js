// Time and memory at the usual size and at ten times it, on inputs chosen to be slow. Linear growth gives 10.
import assert from 'node:assert/strict'
import { createHttpApp, useAccept, useBody, useCookies, useSearchParams } from 'ambit-http'
import { z } from 'zod'
import { median, printTable, timed, within } from './lib/figures.js'
import { routeTable } from './subjects/api.js'

const app = createHttpApp({ requestLimits: { maxFields: 100_000 } })
for (const pattern of ['/value/:id', '/mixed/:a-:b-:c/end', '/a/*/b/*/c']) app.get(pattern, () => 1)
app.get('/query', () => Object.keys(useSearchParams().jsonSearchParams()).length)
app.get('/cookie', () => useCookies().getCookie('a') ?? 'none')
app.get('/accept', () => useAccept().acceptsHtml())
app.post('/body', async () => typeof (await useBody().parseBody()))

const Order = z.object({
  lines: z.array(z.object({ qty: z.number(), tags: z.array(z.string()) })).optional(),
  counts: z.record(z.string(), z.number()).optional(),
})
app.post('/shaped', { body: Order }, () => 1)

const ask = (status, path, init) => async () =>
  assert.equal((await app.fetch(new Request(`http://localhost${path}`, init))).status, status)
const post = (type, body, status = 201) =>
  ask(status, '/body', { method: 'POST', headers: { 'content-type': type }, body: Buffer.from(body) })
const shaped = (body) => ask(201, '/shaped', { method: 'POST', body: new URLSearchParams(body) })
const repeat = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('')
const MULTIPART = 'multipart/form-data; boundary=boundary'
const part = (content) => `--boundary\r\nContent-Disposition: form-data; name="a"\r\n\r\n${content}\r\n`

async function buildTable(count) {
  const own = createHttpApp()
  const routes = routeTable(count)
  for (const [method, pattern] of routes) own[method](pattern, () => 1)
  for (const [method, pattern] of routes)
    assert.ok(await own.request(pattern.replace(/:\w+/g, '1'), { method: method.toUpperCase() }))
}

// [the usual size, a function from a size to the work]
const CASES = {
  'Path, escapes': [100, (n) => ask(200, `/value/${'%C3%A9-'.repeat(n)}`)],
  'Path, `/:a-:b-:c`': [800, (n) => ask(404, `/mixed/${'-'.repeat(n)}/x`)],
  'Path, `/:a-:b-:c` that fits': [800, (n) => ask(200, `/mixed/${'a'.repeat(n)}-b-c/end`)],
  'Path, `/a/*/b/*/c`': [400, (n) => ask(404, `/a${'/b'.repeat(n)}`)],
  Query: [200, (n) => ask(200, `/query?${repeat(n, (index) => `a=1&k${index}=2&`)}`)],
  Cookie: [400, (n) => ask(200, '/cookie', { headers: { cookie: 'aa=a;'.repeat(n) } })],
  Accept: [100, (n) => ask(200, '/accept', { headers: { accept: 'a/b;  q=0.5,'.repeat(n) } })],
  'Content-Type': [400, (n) => post(`text/plain${';a="\\'.repeat(n)}`, 'x')],
  JSON: [2000, (n) => post('application/json', `[${'{"proto":["\\u0041"]},'.repeat(n)}1]`)],
  Form: [1000, (n) => post('application/x-www-form-urlencoded; charset=latin1', 'a=%41%e9+%&'.repeat(n))],
  'Form, shaped into lists': [
    200,
    (n) => shaped(repeat(n, (index) => `lines[${n - index}][qty]=1&lines[${n - index}][tags][999]=a&`)),
  ],
  'Form, shaped into a record': [400, (n) => shaped(repeat(n, (index) => `counts.k${index}=1&`))],
  'Multipart, parts': [100, (n) => post(MULTIPART, `${part('x').repeat(n)}--boundary--`)],
  'Multipart, near boundaries': [
    5000,
    (n) => post(MULTIPART, `${part('\r\n--boundaryx'.repeat(n))}--boundary--`),
  ],
  'Route table, built and used': [200, (n) => () => buildTable(n)],
}

async function measure(work) {
  const times = []
  const sizes = []
  for (let round = 0; round < 15; round++) {
    gc()
    const used = () => process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers
    const before = used()
    await work()
    sizes.push(used() - before)
    times.push(await timed(work))
  }
  return [median(times), median(sizes)]
}

// Twice linear leaves room for noise. Quadratic growth would give 100.
const growth = (small, large) => within(large / small < 20, (large / small).toFixed(1))

const rows = [['Ten times the input', 'Time, ×', 'Memory, ×']]
for (const [name, [size, workFor]] of Object.entries(CASES)) {
  await measure(workFor(size * 10))
  const [small, large] = [await measure(workFor(size)), await measure(workFor(size * 10))]
  rows.push([name, growth(small[0], large[0]), growth(small[1], large[1])])
}
printTable(rows)
