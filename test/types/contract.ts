// Compiled, never run. Each `@ts-expect-error` is an assertion that the line does not compile.
import {
  BaseHttpResponse,
  createHttpApp,
  eventStream,
  HttpError,
  type RouteHandle,
  type RouteOptions,
  useResponse,
} from 'ambit-http'
import { type Client, type ClientResult, createClient, type Mounted } from 'ambit-http/client'
import { type } from 'arktype'
import * as v from 'valibot'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

const app = createHttpApp()
const User = z.object({ id: z.number(), joined: z.date(), role: z.enum(['admin', 'guest']).default('guest') })
const row = { id: 1, joined: new Date(), passwordHash: 'x' }
declare const maybe: boolean
declare const events: AsyncIterable<{ data: string }>

const routes = {
  user: app.get(
    '/users/:id',
    {
      headers: z.object({ 'X-Tenant': z.string(), 'x-page': z.number().optional() }),
      responses: {
        200: User,
        404: 'No such user',
        409: z.object({ lockedBy: z.string(), since: z.date() }),
        422: { schema: type({ hint: 'string' }), description: 'Refused' },
      },
      security: ['bearer'],
    },
    async ({ headers }) => {
      expectTypeOf(headers).toEqualTypeOf<{ 'X-Tenant': string; 'x-page'?: number }>()
      return maybe ? row : new HttpError(404)
    },
  ),
  list: app.post(
    '/jobs',
    {
      responses: {
        201: v.object({ state: v.literal('done') }),
        '202': type({ job: 'number' }),
        204: 'Known',
      },
    },
    () => (maybe ? { state: 'done' } : maybe ? { job: 1 } : undefined),
  ),
  length: app.get(
    '/length',
    { responses: { 200: z.string().transform((text) => ({ n: text.length })) } },
    () => 'a',
  ),
  optional: app.get('/optional', { responses: { 200: User.nullable() } }, () => null),
  errorsOnly: app.get('/errors', { responses: { 404: 'None' } }, () => ({ inferred: 1 as number })),
  described: app.get('/described', { responses: { 200: 'Fine' } }, () => ({ inferred: 1 as number })),
  csv: app.get('/csv', { responses: { 200: { schema: z.string(), type: 'text/csv' } } }, () => 'a,b'),
  xml: app.get('/xml', { responses: { 200: { schema: z.string(), type: 'application/xml' } } }, () => '<a/>'),
  gone: app.delete('/users/:id', { responses: { 204: 'Deleted' } }, async () => {}),
  plain: app.get('/plain', () => ({ a: 1 })),
}

const user = { responses: { 200: User } }
app.get('/a', user, () => new Response())
app.get('/a', user, () => new BaseHttpResponse().setBody(row))
app.get('/a', user, () => useResponse().setBody(row))
app.get('/a', user, async () => new Uint8Array())
app.get('/a', user, () => ({ ...row, role: 'admin' }))
app.get('/a', { responses: { 200: { type: 'text/event-stream' } } }, () => eventStream(events))
app.get('/a', { responses: { 200: z.void() } }, () => {})
app.get('/a', { responses: { 200: User, 302: 'Moved' } }, () => {})
declare const shared: RouteOptions
app.get('/a', shared, () => 1)

// @ts-expect-error: a wrong result
app.get('/a', user, () => ({ ...row, id: 'x' }))
// @ts-expect-error: a wrong result
app.get('/a', user, async () => ({ ...row, role: 'root' }))
// @ts-expect-error: no result
app.get('/a', user, () => {})
// @ts-expect-error: a wrong result
app.get('/a', { responses: { 200: { schema: type({ a: 'string' }) }, 404: 'None' } }, () => ({ a: 1 }))
// @ts-expect-error: a wrong result
app.get('/a', { responses: { 200: v.array(v.string()), 204: 'None' } }, () => [1])
// @ts-expect-error: the fields of an error are no result
app.get('/a', { responses: { 200: User, 409: z.object({ lockedBy: z.string() }) } }, () => ({
  lockedBy: 'a',
}))
// @ts-expect-error: the schema's output, where its input is due
app.get('/a', { responses: { 200: z.string().transform(Number) } }, () => 1)
// @ts-expect-error: a body for a status that has none
app.get('/a', { responses: { 204: 'Done' } }, () => row)
// @ts-expect-error: no such header
app.get('/a', { headers: z.object({ a: z.string() }) }, ({ headers }) => headers.b)

const client = createClient<typeof routes>('http://localhost')
const params = { id: 1 }
type SentUser = { id: number; joined: string; role: 'admin' | 'guest' }

const found = await client.get('/users/:id', {
  params,
  headers: { 'X-Tenant': 'a', 'x-page': 2, other: 'b' },
})
expectTypeOf(found).toExtend<{ status: number; response: Response }>()
if (found.ok) expectTypeOf(found.data).toEqualTypeOf<SentUser>()
else expectTypeOf(found.error.message).toEqualTypeOf<string>()
if (found.status === 200) expectTypeOf(found.data).toEqualTypeOf<SentUser>()
if (found.status === 409) expectTypeOf([found.error.lockedBy, found.error.since]).toEqualTypeOf<string[]>()
// Ambit's own 422 has no hint.
if (found.status === 422) expectTypeOf(found.error.hint).toEqualTypeOf<string | undefined>()
if (found.status === 503) expectTypeOf(found.ok).toEqualTypeOf<false>()
// @ts-expect-error: a field of another status
if (found.status === 404) found.error.lockedBy
// @ts-expect-error: a field of one status, before it is told from the others
if (!found.ok) found.error.lockedBy
// @ts-expect-error: an error has no data
if (found.status === 409) found.data
// @ts-expect-error: the schema strips it
if (found.ok) found.data.passwordHash
found satisfies ClientResult<SentUser>

const job = await client.post('/jobs')
if (job.status === 201) expectTypeOf(job.data).toEqualTypeOf<{ state: 'done' }>()
if (job.status === 202) expectTypeOf(job.data).toEqualTypeOf<{ job: number }>()
if (job.status === 204) expectTypeOf(job.data).toBeUndefined()
if (job.status === 200) expectTypeOf(job.data).toEqualTypeOf<{ state: 'done' }>()
// @ts-expect-error: a field of another status
if (job.status === 201) job.data.job

const dataOf = <Data>(result: { ok: true; data: Data } | { ok: false }) => result as unknown as Data
expectTypeOf(dataOf(await client.get('/length'))).toEqualTypeOf<{ n: number }>()
expectTypeOf(dataOf(await client.get('/errors')).inferred).toEqualTypeOf<number>()
expectTypeOf(dataOf(await client.get('/described')).inferred).toEqualTypeOf<number>()
expectTypeOf(dataOf(await client.get('/csv'))).toEqualTypeOf<string>()
const xml = await client.get('/xml')
if (xml.ok) expectTypeOf(xml.data).toBeUnknown()
const gone = await client.delete('/users/:id', { params })
if (gone.ok) expectTypeOf(gone.data).toBeUndefined()
const optional = await client.get('/optional')
if (optional.ok) expectTypeOf(optional.data).toEqualTypeOf<SentUser | undefined>()
if (optional.status === 204) expectTypeOf(optional.data).toBeUndefined()
expectTypeOf(await client.get('/plain', { headers: { a: undefined } })).toEqualTypeOf<
  ClientResult<{ a: number }>
>()

// @ts-expect-error: the headers are missing
client.get('/users/:id', { params })
// @ts-expect-error: a header is missing
client.get('/users/:id', { params, headers: { 'x-page': 1 } })
// @ts-expect-error: a wrong header
client.get('/users/:id', { params, headers: { 'X-Tenant': 'a', 'x-page': 'one' } })

const tenant = createClient<typeof routes, 'x-tenant'>('http://localhost', { headers: { 'x-tenant': 'a' } })
tenant.get('/users/:id', { params })
// @ts-expect-error: a wrong header
tenant.get('/users/:id', { params, headers: { 'X-Tenant': 1 } })

const inner = createHttpApp()
const innerRoutes = { list: inner.get('/', () => ['a']), user: inner.get('users/:id', user, () => row) }
declare const all: Client<
  typeof routes &
    Mounted<'/v1', typeof innerRoutes> &
    Mounted<'/orgs/:org/', Mounted<'/v2', typeof innerRoutes>> &
    Mounted<'/', Pick<typeof innerRoutes, 'list'>>
>
all.post('/jobs')
all.get('/')
expectTypeOf(dataOf(await all.get('/v1'))).toEqualTypeOf<string[]>()
expectTypeOf(dataOf(await all.get('/v1/users/:id', { params }))).toEqualTypeOf<SentUser>()
all.get('/orgs/:org/v2/users/:id', { params: { org: 'a', id: 1 } })
// @ts-expect-error: the prefix's parameter is missing
all.get('/orgs/:org/v2/users/:id', { params })
// @ts-expect-error: not under that prefix
all.post('/v1/jobs')

// A handle that is typed by hand.
declare const byHand: Client<{
  a: RouteHandle<'GET', '/a', { query: undefined; body: unknown; result: 1[] }>
}>
expectTypeOf(await byHand.get('/a', { headers: { a: 'b' } })).toEqualTypeOf<ClientResult<1[]>>()
