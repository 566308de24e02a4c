// The decoder for runtimes without zlib, held to zlib's verdicts.
import zlib, { deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { inflate } from '../../src/body/inflate.ts'
import { zlibDecode } from '../../src/body/zlib.ts'
import { adler32, crc32 } from '../../src/http/content/checksums.ts'
import { join, MiB, noise, sha } from '../support/bytes.js'
import { emptyBlocks } from '../support/deflate.js'
import { damaged, forAll } from '../support/property.js'

const CODINGS = [
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
]
const text = fc
  .tuple(fc.string({ minLength: 1, maxLength: 300, size: 'max' }), fc.integer({ min: 1, max: 40 }))
  .map(([unit, count]) => unit.repeat(count))

function verdict(decode) {
  try {
    const bytes = decode()
    return bytes ? sha(bytes) : 'too large'
  } catch {
    return 'corrupt'
  }
}

it('decodes as zlib does, up to the same limit', () =>
  forAll(
    [fc.constantFrom(...CODINGS), text, fc.nat(9), fc.integer({ min: -1, max: 1 })],
    ([coding, encode], body, level, slack) => {
      const [bytes, max] = [encode(body, { level }), body.length + slack]
      const expected = slack < 0 ? 'too large' : sha(body)
      expect([
        verdict(() => inflate(bytes, coding, max)),
        verdict(() => zlibDecode(zlib, bytes, coding, max)),
      ]).toEqual([expected, expected])
    },
  ))

it('never gives other bytes than were checksummed', () =>
  forAll(
    [text.chain((body) => fc.tuple(fc.constant(body), damaged(fc.constant(gzipSync(body)))))],
    ([body, bytes]) => {
      expect([sha(body), 'corrupt', 'too large']).toContain(verdict(() => inflate(bytes, 'gzip', MiB)))
    },
  ))

it.each(CODINGS)('refuses %s cut off at any offset, or with junk after it (%#)', (coding, encode) => {
  const bytes = encode(noise(60).toString('hex').repeat(3))
  for (let at = 1; at < bytes.length; at++)
    expect(() => inflate(bytes.subarray(0, at), coding, MiB)).toThrow()
  expect(() => inflate(join(bytes, 'xy'), coding, MiB)).toThrow('trailing bytes')
})

it.each([1000, 1013, 1024, 70_000, 600_000])('finds the end of a member of %i random bytes', (length) => {
  const body = noise(length).toString('hex')
  expect(sha(inflate(join(gzipSync(body), gzipSync('!')), 'gzip', 10 * MiB))).toBe(sha(`${body}!`))
})

it('reads a gzip header with every optional field', () => {
  const head = join([0x1f, 0x8b, 8, 30, 0, 0, 0, 0, 0, 3], [2, 0, 1, 2], 'name\0comment\0')
  const sum = crc32(head)
  const bytes = join(head, [sum & 255, (sum >> 8) & 255], gzipSync('hi').subarray(10))
  expect([sha(inflate(bytes, 'gzip', 2)), sha(zlib.gunzipSync(bytes))]).toEqual([sha('hi'), sha('hi')])
})

it('bounds the members and the blocks that it works through', () => {
  expect(() => inflate(Buffer.concat(Array(1001).fill(gzipSync(''))), 'gzip', MiB)).toThrow('1000 members')
  expect(inflate(emptyBlocks(3), 'deflate', MiB)).toHaveLength(0)
  expect(() => inflate(emptyBlocks(1100), 'deflate', MiB)).toThrow('1000 blocks')
})

it('computes the checksums that zlib writes', () =>
  forAll([fc.nat(20_000)], (length) => {
    const bytes = Buffer.alloc(length, 255).fill(noise(7), length >> 1)
    const [gzip, deflate] = [gzipSync(bytes), deflateSync(bytes)]
    expect([crc32(bytes), adler32(bytes)]).toEqual([
      gzip.readUInt32LE(gzip.length - 8),
      deflate.readUInt32BE(deflate.length - 4),
    ])
  }))
