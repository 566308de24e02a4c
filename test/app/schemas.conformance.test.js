import { describe, expect, it } from 'vitest'
import { everywhere, refusal } from '../conformance/harness/targets.js'

const JSON_TYPE = { 'content-type': 'application/json' }

everywhere('schemas', ({ post }) => {
  describe.each(['zod', 'valibot', 'arktype'])('from %s', (library) => {
    it('gives the handler the validated input', async () => {
      const response = await post(`/schema/${library}/7?sort=asc`, '{"title":"a","tags":["b"]}', JSON_TYPE)
      expect(await response.json()).toEqual({
        params: { id: 7 },
        query: { sort: 'asc' },
        body: { title: 'a', tags: ['b'] },
      })
    })

    it('names each wrong field in a 422', async () => {
      const response = await post(`/schema/${library}/x?sort=up`, '{"title":1,"tags":["b",2]}', JSON_TYPE)
      const { issues, ...error } = await response.json()
      expect(error).toEqual({ statusCode: 422, message: 'Validation failed', error: 'Unprocessable Entity' })
      expect(issues.map((issue) => JSON.stringify([issue.in, ...issue.path])).sort()).toEqual([
        '["body","tags",1]',
        '["body","title"]',
        '["params","id"]',
        '["query","sort"]',
      ])
      for (const issue of issues)
        expect(issue).toEqual({ in: issue.in, path: issue.path, message: expect.stringMatching(/./) })
    })

    it('refuses a missing body, and lists a hundred issues at most', async () => {
      expect((await (await post(`/schema/${library}/7?sort=asc`)).json()).issues).toMatchObject([
        { in: 'body', path: [] },
      ])
      const flood = JSON.stringify({ title: 'a', tags: Array(500).fill(1) })
      expect(
        (await (await post(`/schema/${library}/7?sort=asc`, flood, JSON_TYPE)).json()).issues,
      ).toHaveLength(100)
    })
  })

  it('runs middleware before the body is read, and applies the route’s limits', async () => {
    const large = JSON.stringify({ a: 'x'.repeat(20) })
    expect((await post('/schema/guarded', large, JSON_TYPE)).status).toBe(401)
    expect(await refusal(post('/schema/guarded', large, { ...JSON_TYPE, authorization: 'x' }))).toEqual([
      413,
      'Payload Too Large',
    ])
  })

  it('validates an upload', async () => {
    const body = '--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\ncontent\r\n--b--'
    expect(
      await (
        await post('/schema/upload', body, { 'content-type': 'multipart/form-data; boundary=b' })
      ).text(),
    ).toBe('content')
  })

  it('takes one value in a query for a list of one', async () => {
    expect(await (await post('/schema/list?tag=a&n=1')).json()).toEqual({ tag: ['a'], n: 1 })
  })
})
