import { createHttpApp } from 'ambit-http'
import { createClient } from 'ambit-http/client'
import { describe, expect, it } from 'vitest'

/** The request that a call makes. */
async function sent(options, headers, path = '/') {
  let made
  const fetch = (request) => {
    made = request
    return new Response()
  }
  await createClient('http://localhost', { fetch, headers }).post(path, options)
  return made
}

const queryOf = async (query) => decodeURIComponent(new URL((await sent({ query })).url).search)
const file = new File(['x'], 'a.txt', { type: 'text/plain' })

class Id {
  toString() {
    return 'id-7'
  }
}

describe('a query', () => {
  it.each([
    [{ a: 1, b: false, c: 2n, d: new Date(0), e: '' }, '?a=1&b=false&c=2&d=1970-01-01T00:00:00.000Z&e='],
    [{ a: null, b: [], c: undefined, d: ['x', null, 'y'] }, '?d=x&d=y'],
    [{ 'tags[]': ['a', 'b'], 'a.b': 1 }, '?tags[]=a&tags[]=b&a.b=1'],
    [{ at: { city: 'x', zip: null, tags: ['a'] } }, '?at[city]=x&at[tags][0]=a'],
    [
      { lines: [{ qty: 2 }, { qty: 3 }], grid: [[1, 2]] },
      '?lines[0][qty]=2&lines[1][qty]=3&grid[0][0]=1&grid[0][1]=2',
    ],
    [{ id: new Id(), ids: [{ toJSON: () => 'a' }, { toJSON: () => 'b' }] }, '?id=id-7&ids=a&ids=b'],
    [
      { a: Object.assign(Object.create(null), { b: 1 }), c: { toString: 1, toJSON: 2 } },
      '?a[b]=1&c[toString]=1&c[toJSON]=2',
    ],
    [new URLSearchParams('a=1&a=2'), '?a=1&a=2'],
  ])('spreads %o', async (query, expected) => {
    expect(await queryOf(query)).toBe(expected)
  })

  it.each([
    [{ a: new Map([[1, 2]]) }, 'a'],
    [{ a: { b: new Set() } }, 'a[b]'],
    [{ a: Promise.resolve() }, 'a'],
    [{ a: new Uint8Array(1) }, 'a'],
    [{ a: () => 1 }, 'a'],
    [{ a: new Date(Number.NaN) }, 'a'],
    [{ a: file }, 'a'],
    [{ a: 'half \ud83d' }, 'a'],
    [{ a: {} }, 'a'],
    [{ a: { b: { c: null } } }, 'a[b]'],
    [{ a: [[1], [], [2]] }, 'a[1]'],
    [{ a: { 'b][c': 1 } }, 'a[b][c]'],
    [{ a: { '': 1 } }, 'a[]'],
  ])('refuses %o', async (query, name) => {
    await expect(queryOf(query)).rejects.toThrow(`"${name}" cannot be sent`)
  })
})

describe('a body', () => {
  it('is a form where a file is anywhere in it, and keeps its line breaks', async () => {
    const body = { 'a"b': 'one\ntwo\r', lines: [{ qty: 2, photo: file }], blob: new Blob(['y']) }
    const request = await sent({ body }, { 'content-type': 'application/json' })
    const fields = [...(await request.formData())].map(async ([name, value]) =>
      value.text ? [name, value.name, value.type, await value.text()] : [name, value],
    )
    expect(await Promise.all(fields)).toEqual([
      ['a"b', 'one\ntwo\r'],
      ['lines[0][qty]', '2'],
      ['lines[0][photo]', 'a.txt', 'text/plain', 'x'],
      ['blob', 'blob', 'application/octet-stream', 'y'],
    ])
  })

  it('is JSON otherwise, but for a string under another type', async () => {
    const text = async (body, type) => (await sent({ body, headers: { 'content-type': type } })).text()
    expect(await text({ a: [], b: null, c: new Date(0), d: undefined, e() {} })).toBe(
      '{"a":[],"b":null,"c":"1970-01-01T00:00:00.000Z"}',
    )
    expect(await text('a,b')).toBe('"a,b"')
    expect(await text('a,b', 'application/merge-patch+json')).toBe('"a,b"')
    expect(await text('a,b', 'text/csv')).toBe('a,b')
  })

  it.each([
    [new Map(), 'body'],
    [new ReadableStream(), 'body'],
    [{ a: [{ b: new Set([1]) }] }, 'body[a][0][b]'],
    [{ a: Number.NaN }, 'body[a]'],
    [{ a: [Number.POSITIVE_INFINITY] }, 'body[a][0]'],
    [{ a: 0n }, 'body[a]'],
    [{ a: /x/ }, 'body[a]'],
    [{ a: new Error('x') }, 'body[a]'],
    [{ a: new Uint8Array(1) }, 'body[a]'],
    [{ a: new Date(Number.NaN) }, 'body[a]'],
    [{ file, a: new Map() }, 'a'],
  ])('refuses %o', async (body, name) => {
    await expect(sent({ body })).rejects.toThrow(`"${name}" cannot be sent`)
  })
})

describe('headers', () => {
  const headersOf = async (headers, common) => Object.fromEntries((await sent({ headers }, common)).headers)

  it('leaves out those without a value, and writes scalars and dates as text', async () => {
    const common = { a: undefined, b: 'common', c: 'common', d: 'common' }
    expect(await headersOf({ B: undefined, C: 1, e: null, f: new Date(0), g: [1, 2] }, common)).toEqual({
      c: '1',
      d: 'common',
      f: '1970-01-01T00:00:00.000Z',
      g: '1, 2',
    })
  })

  it('takes Headers', async () => {
    expect(await headersOf(new Headers({ b: 'own' }), new Headers({ a: 'common', b: 'common' }))).toEqual({
      a: 'common',
      b: 'own',
    })
  })

  it.each([
    [{ a: { b: 1 } }, 'a'],
    [{ a: file }, 'a'],
    [{ a: '世界' }, 'a'],
    [{ a: 'one\ntwo' }, 'a'],
  ])('refuses %o', async (headers, name) => {
    await expect(headersOf(headers)).rejects.toThrow(`"${name}" cannot be sent`)
  })
})

describe.each([
  [
    'getPath',
    async (path, params) =>
      createHttpApp()
        .get(path, () => {})
        .getPath(params),
  ],
  ['the client', async (path, params) => new URL((await sent({ params }, {}, path)).url).pathname],
])('a path from %s', (_, build) => {
  it('takes scalars and ids', async () => {
    const params = { a: true, b: 1n, c: 1.5, d: new Id(), e: '[object Object]', f: null }
    expect(await build('/:a/:b/:c/:d/:e/:f?', params)).toBe('/true/1/1.5/id-7/%5Bobject%20Object%5D')
  })

  it.each([[{}], [new Map()], [Promise.resolve()], [() => 1], [new Date(0)], [['a', 'b']], ['\ud83d']])(
    'refuses %o',
    async (id) => {
      await expect(build('/:id', { id })).rejects.toThrow('Path parameter "id" cannot hold')
    },
  )

  it('refuses more values than the pattern has places', async () => {
    await expect(build('/:t/:t', { t: [1, 2, 3] })).rejects.toThrow('"t" cannot hold "1,2,3"')
    await expect(build('/*', { '*': ['a', 'b'] })).rejects.toThrow('"*" cannot hold "a,b"')
  })
})
