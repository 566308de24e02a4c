import { createHttpApp, useBody } from 'ambit-http'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { forAll } from '../support/property.js'

// Long text is scanned before it is parsed, and short text is not.
const PADDINGS = ['', ' '.repeat(140_000)]

async function statusOf(text, maxDepth) {
  const app = createHttpApp({ requestLimits: { maxDepth } })
  app.post('/', async () => void (await useBody().parseBody()))
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: text }
  return (await app.request('/', init)).status
}

const atBothLengths = (text, maxDepth) =>
  Promise.all(PADDINGS.map((padding) => statusOf(text + padding, maxDepth)))

const isContainer = (value) => typeof value === 'object' && value !== null
const depthOf = (value) => (isContainer(value) ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0)
const pollutes = (value) =>
  isContainer(value) &&
  Object.entries(value).some(
    ([key, child]) =>
      key === '__proto__' ||
      (key === 'constructor' && isContainer(child) && Object.hasOwn(child, 'prototype')) ||
      pollutes(child),
  )

const valuesWith = (keys) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 6 },
      fc.constantFrom(1, null, '[{', ']', '"[', '\\', '__proto__'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(fc.constantFrom(...keys), tie('value')), { maxLength: 3 }).map(Object.fromEntries),
    ),
  })).value

it('takes JSON that is exactly maxDepth deep, and no deeper', () =>
  forAll(
    [valuesWith(['a', '{', '"]'])],
    async (value) => {
      const [text, depth] = [JSON.stringify(value), depthOf(value)]
      expect(await atBothLengths(text, depth)).toEqual([204, 204])
      if (depth) expect(await atBothLengths(text, depth - 1)).toEqual([413, 413])
    },
    100,
  ))

it('refuses just the values that hold a forbidden key', () =>
  forAll([valuesWith(['a', 'constructor', 'prototype', 'constructor', '__proto__'])], async (value) => {
    expect(await statusOf(JSON.stringify(value), 10)).toBe(pollutes(value) ? 400 : 204)
  }))

it('names the depth of text that is both too deep and malformed', async () => {
  expect(await atBothLengths('['.repeat(4), 3)).toEqual([413, 413])
  expect(await atBothLengths('['.repeat(3), 3)).toEqual([400, 400])
})

it('takes more depth than the stack holds, where the limit allows it', async () => {
  const text = '['.repeat(50_000) + ']'.repeat(50_000)
  expect(await atBothLengths(text, 50_000)).toEqual([204, 204])
})
