import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { createHttpApp, useBody } from 'ambit-http'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { z } from 'zod'

import { noise } from '../support/bytes.js'
import { chunkSizes, damaged, forAll, streamOf, textOf } from '../support/property.js'

const app = createHttpApp({ requestLimits: { maxInflated: 3000, maxRatio: 30 } })
app.post('/composable', async () => ({ body: await useBody().parseBody() }))
app.post('/schema', { body: z.unknown() }, ({ body }) => ({ body }))

async function verdict(path, headers, bytes, sizes = [bytes.length]) {
  const response = await app.request(path, { method: 'POST', headers, body: streamOf(bytes, sizes) })
  return { status: response.status, ...(await response.json()) }
}

const CODINGS = [
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
]
const text = fc
  .tuple(fc.string({ minLength: 1, maxLength: 300, size: 'max' }), fc.integer({ min: 1, max: 40 }))
  .map(([unit, count]) => unit.repeat(count))
const level = fc.integer({ min: 0, max: 9 })

it('decodes for a composable and for a schema alike, however the bytes are cut', () =>
  forAll(
    [fc.constantFrom(...CODINGS), text, level, chunkSizes],
    async ([coding, encode], body, level, sizes) => {
      const bytes = encode(body, { level })
      const past = body.length > Math.min(3000, 30 * bytes.length)
      const message = 30 * bytes.length < 3000 ? 'Compression ratio too high' : 'Inflated body too large'
      for (const path of ['/composable', '/schema']) {
        expect(await verdict(path, { 'content-encoding': coding }, bytes, sizes)).toMatchObject(
          past ? { status: 413, message } : { status: 201, body },
        )
      }
    },
  ))

it('gives one verdict on damaged data, and never other text than was checksummed', () => {
  const sample = fc
    .tuple(fc.constantFrom(...CODINGS), text)
    .chain(([[coding, encode], body]) =>
      fc.tuple(fc.constant([coding, encode, body]), damaged(fc.constant(encode(body)))),
    )
  return forAll([sample, chunkSizes], async ([[coding, encode, body], bytes], sizes) => {
    const headers = { 'content-encoding': coding }
    const whole = await verdict('/composable', headers, bytes)
    expect(await verdict('/composable', headers, bytes, sizes)).toEqual(whole)
    expect([201, 400, 413]).toContain(whole.status)
    if (whole.status === 201 && encode === gzipSync) expect(whole.body).toBe(body)
  })
})

it.each(CODINGS)(
  'reads %s cut in two at every offset, and refuses it cut off at any (%#)',
  async (coding, encode) => {
    const body = noise(60).toString('hex').repeat(3)
    const bytes = encode(body)
    for (let at = 1; at < bytes.length; at++) {
      const headers = { 'content-encoding': coding }
      expect(await verdict('/composable', headers, bytes, [at, bytes.length])).toEqual({ status: 201, body })
      expect((await verdict('/composable', headers, bytes.subarray(0, at))).status).toBe(400)
    }
  },
)

it('reads a form as URLSearchParams does', () =>
  forAll(
    [
      textOf(['a', '=', '&', '+', '%', '%zz', '%C3%A9', '%26', '%EF%BB%BF', ' ', ';'], 20).filter(
        (form) => !/^\ufeff|[\r\n]$|%(?!C3%A9|26|EF%BB%BF|A9|BB|BF)[\da-f]{2}/i.test(form),
      ),
    ],
    async (form) => {
      const { body = {} } = await verdict(
        '/composable',
        { 'content-type': 'application/x-www-form-urlencoded' },
        Buffer.from(form),
      )
      // Escaped first, since Node's own parser misreads raw text beside a stray percent sign.
      const expected = new URLSearchParams(`&${form.replace(/[^ -~]+/g, encodeURIComponent)}`)
      expect(
        Object.entries(body)
          .map(([name, value]) => [name, [value].flat()])
          .sort(),
      ).toEqual([...new Set(expected.keys())].map((name) => [name, expected.getAll(name)]).sort())
    },
  ))

it('answers any body of any type without a 500', () => {
  const type = textOf([
    'application/json',
    'application/x-www-form-urlencoded',
    'text/plain',
    ';',
    'charset=',
    'utf-16',
    '"',
    '\\',
    'latin1',
  ]).map((header) => header.replace(/[^ -~]/g, ''))
  const body = fc.oneof(damaged(fc.json().map((json) => Buffer.from(json))), fc.uint8Array())
  return forAll([type, body], async (contentType, bytes) => {
    expect([201, 400, 413, 415]).toContain(
      (await verdict('/composable', { 'content-type': contentType }, bytes)).status,
    )
  })
})
