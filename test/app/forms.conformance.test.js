import { describe, expect, it } from 'vitest'
import { everywhere } from '../conformance/harness/targets.js'

const ENCODED = { 'content-type': 'application/x-www-form-urlencoded' }
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' }

const part = (disposition, content = '') =>
  `--b\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`
const multipart = (text, ...more) =>
  `${[...new URLSearchParams(text)].map(([name, value]) => part(`name="${name}"`, value)).join('')}${more.join('')}--b--`

/** The value, or the paths that the issues blame. */
async function outcome(pending) {
  const { body, issues, statusCode } = await (await pending).json()
  return issues?.map((issue) => issue.path.join('.')) ?? statusCode ?? body
}

everywhere('text that meets a schema', ({ send, post, json }) => {
  const everyWay = (name, text) =>
    Promise.all(
      [
        send(`/form/${name}?${text}`),
        post(`/form/${name}`, text, ENCODED),
        post(`/form/${name}`, multipart(text), MULTIPART),
      ].map(outcome),
    )

  describe.each(['zod', 'valibot', 'arktype'])('of %s', (library) => {
    const text = 'age=7&height=&news=on&tags=a&address[city]=Oslo&address.zip=150'
    const profile = { age: 7, news: true, terms: false, tags: ['a'], address: { city: 'Oslo', zip: 150 } }

    it('gives one value for a query, both forms and JSON', async () => {
      expect(await everyWay(library, `${text}&photo=`)).toEqual([profile, profile, profile])
      expect(
        await outcome(
          post(`/form/${library}`, JSON.stringify(profile), { 'content-type': 'application/json' }),
        ),
      ).toEqual(profile)
    })

    it('takes an empty file input for none, and an empty file for one', async () => {
      const withFile = (name) =>
        outcome(
          post(`/form/${library}`, multipart(text, part(`name="photo"; filename="${name}"`)), MULTIPART),
        )
      expect(await withFile('')).toEqual(profile)
      expect(await withFile('my "best" photo.png')).toEqual({ ...profile, photo: 'file my "best" photo.png' })
    })

    it('blames only what is wrong', async () => {
      expect(await everyWay(library, `${text.replace('age=7', 'age=7x')}&photo=`)).toEqual([
        ['age'],
        ['age'],
        ['age'],
      ])
    })

    it('never shapes JSON', async () => {
      const body = JSON.stringify({ ...profile, age: '7', tags: 'a' })
      expect(
        (await outcome(post(`/form/${library}`, body, { 'content-type': 'application/json' }))).sort(),
      ).toEqual(['age', 'tags'])
    })
  })

  it.each([
    ['', { caught: [] }],
    ['coerced=&big=&flag=&maybe=&ids=&text=&a=', { text: '' }],
    [
      'coerced=-1.5&big=9007199254740993&flag=false&maybe=1e3',
      { coerced: -1.5, big: '9007199254740993', flag: false, maybe: 1000 },
    ],
    ['either=7&page=7&text=true', { either: '7', page: 7, text: 'true' }],
    ['page=all&some=all&mails=a@b.example', { page: 'all', some: 'all', mails: 'a@b.example' }],
    ['some=a&mails=a&caught=a&ids=1', { some: ['a'], mails: ['a'], caught: ['a'], ids: [1] }],
    ['ids[]=1&ids[]=&ids[]=2', { ids: [1, 2] }],
    ['ids[10]=3&ids[999999999]=4&ids[2]=2&ids=1', { ids: [1, 2, 3, 4] }],
    ['pair=&pair=1', { pair: [null, true] }],
    ['lines[5][qty]=2&lines.0.qty=1', { lines: [{ qty: 1 }, { qty: 2 }] }],
    ['counts[a.b]=1&counts.c=2', { counts: { 'a.b': 1, c: 2 } }],
    ['own=&ownList=', { own: -1, ownList: [''] }],
    ['model[prototypeId]=1&when=2&size=', { model: { prototypeId: 1 }, when: 2, size: 'blank' }],
    ['own=700', { own: 3 }],
    ['raw[]=x&a.b=1&a.c=2', { 'raw[]': ['x'], 'a.b': 1, a: { c: 2 } }],
    ['tree[kids][0][kids][0][n]=1', { tree: { kids: [{ kids: [{ n: 1 }] }] } }],
  ])('shapes "%s"', async (text, value) => {
    for (const body of await everyWay('loose', text))
      expect({ caught: [], ...body }).toEqual({ caught: [], ...value })
  })

  it.each([
    ['loose', 'maybe=0x10&ids=1&ids=x', ['maybe', 'ids.1']],
    ['loose', 'maybe=9007199254740993', ['maybe']],
    ['loose', 'maybe=1&maybe=2', ['maybe']],
    ['loose', 'a=x&a[c]=1', ['a']],
    ['kinds', 'kind=text&value=7', { kind: 'text', value: '7' }],
    ['kinds', 'kind=number&value=7', { kind: 'number', value: 7 }],
    ['kinds', 'kind=1&value=on', { kind: 1, value: true }],
    ['loose', 'lower=B', ['lower']],
    ['anything', 'v.1=x&utm[0]=y', { 'v.1': 'x', 'utm[0]': 'y' }],
    ['both', 'a=1&c=2', { a: 1, c: [2] }],
    ['bare', 'tags=a&name=Ada&photo=', { tags: ['a'], name: 'Ada' }],
    ['bare', 'tags=a&name=A', ['name']],
  ])('gives %s for "%s" what it wants, or fails', async (name, text, expected) => {
    expect(await everyWay(name, text)).toEqual([expected, expected, expected])
  })

  it('keeps the schema’s own message for a blank that it needs', async () => {
    expect((await json('/form/bare?tags=a&name=')).issues).toEqual([
      { in: 'query', path: ['name'], message: 'Too short' },
    ])
  })

  it('drops empty file inputs from a list, and without JSON Schema', async () => {
    const empty = (name) => part(`name="${name}"; filename=""`)
    expect(
      (
        await outcome(
          post('/form/loose', multipart('', empty('files'), part('name="files"; filename="a"')), MULTIPART),
        )
      ).files,
    ).toEqual(['a'])
    expect(await outcome(post('/form/loose', multipart('', empty('files')), MULTIPART))).not.toHaveProperty(
      'files',
    )
    expect(
      await outcome(post('/form/bare', multipart('tags=a&name=Ada', empty('photo')), MULTIPART)),
    ).toEqual({ tags: ['a'], name: 'Ada' })
  })

  it('shapes a path', async () => {
    expect(await json('/form/params/7/0')).toEqual({ id: 7, on: false })
  })

  it('makes maxFields values at most, and nests to maxDepth', async () => {
    const fields = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('&')
    expect(
      (
        await outcome(
          post(
            '/form/loose',
            fields(1000, () => 'ids=1'),
            ENCODED,
          ),
        )
      ).ids,
    ).toHaveLength(1000)
    expect(await outcome(send(`/form/loose?${fields(1001, () => 'ids=1')}`))).toBe(413)
    expect(
      await outcome(
        post(
          '/form/loose',
          fields(1000, (n) => `lines[${n}][qty]=1`),
          ENCODED,
        ),
      ),
    ).toBe(413)
    const deep = await post('/form/loose', `tree${'[kids][0]'.repeat(300)}[n]=1`, ENCODED)
    expect([deep.status, (await deep.json()).message]).toEqual([413, expect.stringContaining('maxDepth')])
  })
})
