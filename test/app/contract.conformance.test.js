import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { everywhere, newId } from '../conformance/harness/targets.js'

const TEAM = { lead: { name: 'Ada' }, members: [{ name: 'Ada' }] }
const HIDDEN = { statusCode: 500, message: 'Internal Server Error', error: 'Internal Server Error' }
const WAYS = ['returned', 'other', 'body', 'chained', 'detached', 'early', 'raw']

everywhere('the contract of a route', ({ send, post, json, noted }) => {
  describe.each(['zod', 'valibot', 'arktype'].flatMap((library) => [`${library}/sync`, `${library}/async`]))(
    'by %s',
    (schema) => {
      it('sends only what the schema gives, however the value was set', async () => {
        for (const way of WAYS) {
          const response = await post(`/contract/${schema}/${way}`)
          expect([way, response.status, await response.json()]).toEqual([
            way,
            way === 'other' ? 203 : 200,
            TEAM,
          ])
        }
      })

      it('strips before etag() and compress()', async () => {
        const response = await send(`/contract/${schema}/squeezed`, {
          headers: { 'accept-encoding': 'gzip' },
        })
        expect(JSON.parse(gunzipSync(await response.arrayBuffer()))).toEqual(TEAM)
      })

      it('answers a wrong value with a bare 500, and reports the issues once', async () => {
        for (const way of WAYS) {
          const id = newId()
          expect(
            await (await post(`/contract/${schema}/${way}/wrong`, undefined, { 'x-id': id })).json(),
          ).toEqual(HIDDEN)
          await noted(id).toEqual([[['lead', 'name']]])
        }
      })
    },
  )

  it.each([
    ['other/row', 201, '{"name":"Ada"}'],
    ['other/response', 202, 'unchecked'],
    ['other/bytes', 201, 'unchecked'],
    ['other/error', 409, '{"statusCode":409,"message":"Locked","error":"Conflict","lockedBy":"Ada"}'],
    ['other/described', 202, 'queued'],
    ['other/listed', 409, '{"lockedBy":"Ada"}'],
    ['other/redirect', 302, ''],
    ['other/none', 204, ''],
    ['other/forgotten', 500, JSON.stringify(HIDDEN)],
    ['optional', 204, ''],
    ['nothing', 204, ''],
    ['nullable', 204, ''],
    ['rescued/error', 302, ''],
    ['rescued/rejection', 302, ''],
    ['rescued/late', 302, ''],
    ['once', 200, '5'],
    ['enveloped', 200, '{"data":null}'],
    ['layout', 200, '<main><p></main>'],
    ['throwing', 500, JSON.stringify(HIDDEN)],
    ['chain', 500, JSON.stringify(HIDDEN)],
  ])('answers %s with %i', async (path, status, body) => {
    const response = await send(`/contract/${path}`)
    expect([response.status, await response.text()]).toEqual([status, body])
  })

  it('starts no handler once the timeout has answered', async () => {
    const id = newId()
    expect((await send('/contract/refused', { headers: { 'x-id': id } })).status).toBe(503)
    await sleep(120)
    expect(await json(`/notes/${id}`)).toEqual([])
  })

  it('sends the declared type', async () => {
    expect((await send('/contract/csv')).headers.get('content-type')).toBe('text/csv')
  })

  it.each(['zod', 'valibot', 'arktype'])(
    'reads headers in any case, and shapes them, for %s',
    async (library) => {
      const path = `/contract/headers/${library}`
      expect(await json(path, { headers: { 'x-TENANT': '7', 'X-Page': '2', 'x-tags': 'a, "b,c"' } })).toEqual(
        {
          'X-Tenant': '7',
          'x-page': 2,
          'x-tags': ['a', '"b,c"'],
        },
      )
      expect((await json(path)).issues).toMatchObject([{ in: 'headers', path: ['X-Tenant'] }])
    },
  )

  it('reads them in any case without JSON Schema too', async () => {
    expect(await json('/contract/headers/bare', { headers: { 'x-tenant': 'a', 'x-trace': 'b' } })).toEqual({
      'X-Tenant': ['a'],
      'X-Trace': 'b',
    })
  })
})
