import { readdirSync, readFileSync } from 'node:fs'
import { createHttpApp, useBody } from 'ambit-http'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parse } from 'yaml'
import { join } from '../support/bytes.js'
import { DATA, hasData } from '../support/data.js'
import { chunkSizes, damaged, forAll, streamOf, textOf } from '../support/property.js'

const hex = (bytes) => Buffer.from(bytes).toString('hex')

const app = createHttpApp()
app.post('/parts', async () => {
  const parts = []
  for await (const { name, filename, type, bytes } of useBody().parts())
    parts.push({ name, filename, type, hex: hex(await bytes()) })
  return parts
})
app.post('/whole', async () => {
  const entries = Object.entries(await useBody().parseBody())
  return Promise.all(
    entries.map(async ([name, value]) => [
      name,
      hex(value.name === undefined ? value : await value.arrayBuffer()),
    ]),
  )
})

async function send(path, bytes, sizes = [bytes.length], boundary = 'b') {
  const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` }
  return (await app.request(path, { method: 'POST', headers, body: streamOf(bytes, sizes) })).json()
}

const content = textOf(['\r\n', '\r', '\n', '--', '--b', 'b', '-', ' ', '\r\n--bx'], 20).filter(
  (text) => !/\n--b(--)?[ \t]*(\r?\n|\r?$)/.test(`\n${text}`),
)
const form = fc.record({
  contents: fc.array(content, { maxLength: 4 }),
  eol: fc.constantFrom('\r\n', '\n'),
  preamble: fc.constantFrom('', 'x'),
  padding: fc.constantFrom('', ' \t'),
})

function encode({ contents, eol, preamble, padding }) {
  const parts = contents.map(
    (text, index) =>
      `--b${padding}${eol}Content-Disposition: form-data; name="n${index}"; filename="f"${eol}${eol}${text}${eol}`,
  )
  return join(preamble && preamble + eol, ...parts, `--b--${padding}`)
}

it('gives the exact bytes of each part, however the body is cut', () =>
  forAll([form, chunkSizes], async (given, sizes) => {
    const expected = given.contents.map((text, index) => [`n${index}`, hex(text)])
    expect((await send('/parts', encode(given), sizes)).map((part) => [part.name, part.hex])).toEqual(
      expected,
    )
    expect(await send('/whole', encode(given))).toEqual(expected)
  }))

it('gives one verdict on a damaged body, however it is cut', () =>
  forAll([damaged(form.map(encode)), chunkSizes], async (bytes, sizes) => {
    const whole = await send('/parts', bytes)
    expect([undefined, 400]).toContain(whole.statusCode)
    expect(await send('/parts', bytes, sizes)).toEqual(whole)
    expect(await send('/parts', bytes, [1])).toEqual(whole)
  }))

it('says so when a part is read after the next was asked for, and refuses another type', async () => {
  const late = createHttpApp({ exposeErrors: true, onError() {} })
  late.post('/', async () => {
    const parts = []
    for await (const part of useBody().parts()) parts.push(part)
    return parts[0].text()
  })
  const body = new FormData()
  body.set('a', 'b')
  expect((await (await late.request('/', { method: 'POST', body })).json()).message).toContain(
    'This part was skipped',
  )
  expect((await late.request('/', { method: 'POST', body: 'x' })).status).toBe(415)
})

it.skipIf(!hasData)('reads the python-multipart samples, whole and a byte at a time', async () => {
  const samples = readdirSync(`${DATA}/multipart`).filter((file) => file.endsWith('.http'))
  expect(samples).toHaveLength(17)
  for (const file of samples) {
    const bytes = readFileSync(`${DATA}/multipart/${file}`)
    const { boundary, expected } = parse(
      readFileSync(`${DATA}/multipart/${file.replace(/http$/, 'yaml')}`, 'utf8'),
    )
    const parts = expected.map((part) => ({
      name: part.name,
      filename: part.file_name,
      type: part.content_type ?? expect.any(String),
      hex: hex(part.data),
    }))
    expect(await send('/parts', bytes, undefined, boundary), file).toEqual(parts)
    expect(await send('/parts', bytes, [1], boundary), file).toEqual(parts)
    expect(await send('/whole', bytes, [1], boundary), file).toEqual(
      parts.map((part) => [part.name, part.hex]),
    )
  }
})
