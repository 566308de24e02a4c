import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { createHttpApp } from 'ambit-http'
import { createClient } from 'ambit-http/client'
import { type } from 'arktype'
import fc from 'fast-check'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { forAll, textOf } from '../../support/property.js'

// The multipart parser takes a leading U+FEFF for a byte-order mark, and drops it.
const hasNoMark = (text) => !text.startsWith('\ufeff')
const text = fc.oneof(
  {
    weight: 30,
    arbitrary: textOf(
      ['a', '7', 'true', 'on', ' ', '\n', '\r', '&', '=', '+', '%22', '[0]', ',', '"'],
      3,
    ).filter(hasNoMark),
  },
  fc.constant('\ud83d'),
)
const number = fc.oneof(
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
)
const file = fc
  .tuple(text, fc.constantFrom('a.txt', 'é "b".png', 'c\nd'))
  .map(([content, name]) => new File([content], name, { type: 'image/png' }))
const name = fc.constantFrom('a', 'b', 'tags', 'é', 'x y', '0', 'protocol')
const key = fc.oneof(
  { weight: 5, arbitrary: name },
  fc.constantFrom('', 'a.b', 'a[b]', '12', 'a"b', 'toString'),
)

/** A shape is a schema in each library, and the values that it takes. */
const shape = (values, zod, valibot, arktype) => ({
  values,
  zod,
  valibot,
  arktype,
  [fc.toStringMethod]: () => arktype.expression,
})

const scalars = [
  shape(text, z.string(), v.string(), type('string')),
  shape(number, z.number(), v.number(), type('number')),
  shape(fc.boolean(), z.boolean(), v.boolean(), type('boolean')),
  shape(
    fc.constantFrom('1', 2, true),
    z.literal(['1', 2, true]),
    v.union([v.literal('1'), v.literal(2), v.literal(true)]),
    type("'1' | 2 | true"),
  ),
  shape(
    fc.oneof(number, fc.boolean()),
    z.number().or(z.boolean()),
    v.union([v.number(), v.boolean()]),
    type('number | boolean'),
  ),
]

const listOf = (item) =>
  shape(
    fc.array(item.values, { maxLength: 3 }),
    z.array(item.zod),
    v.array(item.valibot),
    item.arktype.array(),
  )

const pairOf = ([a, b]) =>
  shape(
    fc.tuple(a.values, b.values),
    z.tuple([a.zod, b.zod]),
    v.tuple([a.valibot, b.valibot]),
    type([a.arktype, b.arktype]),
  )

const recordOf = (item) =>
  shape(
    fc.dictionary(key, item.values, { maxKeys: 2, noNullPrototype: true }),
    z.record(z.string(), item.zod),
    v.record(v.string(), item.valibot),
    type({ '[string]': item.arktype }),
  )

/** Each field may be missing or `null`, so that what a form leaves out still passes. */
function objectOf(fields) {
  const each = (make, suffix = '') =>
    Object.fromEntries(Object.entries(fields).map(([name, field]) => [name + suffix, make(field)]))
  return shape(
    fc.record(
      each(({ values }) => fc.option(values, { freq: 12 })),
      { noNullPrototype: true },
    ),
    z.object(each(({ zod }) => zod.nullish())),
    v.object(each(({ valibot }) => v.nullish(valibot))),
    type(each(({ arktype }) => arktype.or('null'), '?')),
  )
}

function fieldsOf(leaves, depth) {
  const some = (item) => fc.dictionary(name, item, { minKeys: 1, maxKeys: 3 })
  const shapes = (left) => {
    if (!left) return fc.constantFrom(...leaves)
    const inner = shapes(left - 1)
    return fc.oneof(
      shapes(0),
      inner.map(listOf),
      some(inner).map(objectOf),
      fc.tuple(shapes(0), shapes(0)).map(pairOf),
      shapes(0).map(recordOf),
    )
  }
  return some(shapes(depth))
}

const fileShape = shape(file, z.file(), v.file(), type('File'))
const withFile = (fields) => {
  const { values, ...schemas } = objectOf({ ...fields, upload: fileShape })
  return { ...schemas, values: values.filter(({ upload }) => upload) }
}
const withValues = (shapes) =>
  shapes.chain((made) => fc.tuple(fc.constant(made), fc.array(made.values, { minLength: 4, maxLength: 4 })))

const isLeftOut = (value) => value === null || (value?.length === 0 && Array.isArray(value))

/** With each file read, and without what a query or a form leaves out. */
async function comparable(value, isFlat) {
  if (value instanceof File) return ['file', value.name, value.type, [...(await value.bytes())]]
  if (typeof value !== 'object' || !value) return value
  const kept = Object.entries(value).filter(([, member]) => !(isFlat && isLeftOut(member)))
  const entries = await Promise.all(
    kept.map(async ([name, member]) => [name, await comparable(member, isFlat)]),
  )
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
}

/** Every field's name, as the client writes it. */
const namesIn = (value, name) =>
  Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, member]) => {
    const inner = name === undefined ? key : `${name}[${key}]`
    return [inner, ...namesIn(member, inner)]
  })

describe.each([
  ['zod', (schema) => schema],
  ['valibot', toStandardJsonSchema],
  ['arktype', (schema) => schema],
])('with %s', (library, standard) => {
  it.each([
    ['a query', 'query', true, fieldsOf(scalars, 2).map(objectOf)],
    ['a form', 'body', true, fieldsOf([...scalars, fileShape], 2).map(withFile)],
    ['JSON', 'body', false, fieldsOf(scalars, 2).map(objectOf)],
  ])('%s arrives equal, or the call rejects and names the field', async (_, part, isFlat, shapes) => {
    const outcomes = { arrived: 0, refused: 0 }
    await forAll(
      [withValues(shapes)],
      async ([made, values]) => {
        const app = createHttpApp()
        let seen
        app.post('/', { [part]: standard(made[library]) }, (input) => {
          seen = input[part]
        })
        const client = createClient('http://localhost', { fetch: app.fetch })
        for (const value of values) {
          const result = await client.post('/', { [part]: value }).catch((error) => error)
          if (result instanceof Error) {
            expect(namesIn(value)).toContain(/^"(.*)" cannot be sent$/s.exec(result.message)?.[1])
            outcomes.refused++
          } else {
            expect(result.error, JSON.stringify(value)).toBeUndefined()
            expect(await comparable(seen)).toEqual(await comparable(value, isFlat))
            outcomes.arrived++
          }
        }
      },
      50,
    )
    // Refusing everything would pass too.
    expect(outcomes.arrived).toBeGreaterThan(outcomes.refused * 2)
    expect(outcomes.refused > 0).toBe(isFlat)
  })
})
