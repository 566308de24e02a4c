// Compiled, never run. Each `@ts-expect-error` is an assertion that the line does not compile.
import { createHttpApp, HttpError, type PathParams, useBody, useRouteParams, useRuntime } from 'ambit-http'
import { createClient } from 'ambit-http/client'
import { type } from 'arktype'
import * as v from 'valibot'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

expectTypeOf<PathParams<'/a/:id'>>().toEqualTypeOf<{ id: string }>()
expectTypeOf<PathParams<'/:from-:to/:name.json'>>().toEqualTypeOf<{
  from: string
  to: string
  name: string
}>()
expectTypeOf<PathParams<'/:id((?:a|\\))*)/:page(\\d+)?'>>().toEqualTypeOf<{ id: string; page?: string }>()
expectTypeOf<PathParams<'/a\\:b/:t/:t/*'>>().toEqualTypeOf<{ t: string[]; '*': string }>()
expectTypeOf<PathParams<'/files/*/at/:rev'>>().toEqualTypeOf<{ '*': string; rev: string }>()
expectTypeOf<PathParams<'/a\\*b/:c(x:y)/d/:e'>>().toEqualTypeOf<{ c: string; e: string }>()

const app = createHttpApp()
const User = z.object({ id: z.number(), joined: z.date(), nick: z.string().optional() })

const routes = {
  inferred: app.put('/inferred', { body: z.object({ n: z.number() }) }, async ({ body }) => Array.of(body.n)),
  plain: app.get('/hello/:name', ({ params }) => ({ hello: params.name, at: new Date(), run() {} })),
  count: app.on('get', '/count', async () => (Math.random() ? 1 : new HttpError(404))),
  gone: app.delete('/users/:id', () => {}),
  create: app.post(
    '/users/:id',
    {
      params: z.object({ id: z.coerce.number() }),
      query: v.object({ sort: v.picklist(['asc', 'desc']) }),
      body: type({ name: 'string' }),
      response: User,
    },
    async ({ params, query, body }) => {
      expectTypeOf(params).toEqualTypeOf<{ id: number }>()
      expectTypeOf(query).toEqualTypeOf<{ sort: 'asc' | 'desc' }>()
      expectTypeOf(body).toEqualTypeOf<{ name: string }>()
      return { id: params.id, joined: new Date() }
    },
  ),
  literal: app.get(
    '/kind',
    { response: z.object({ kind: z.enum(['a', 'b']) }), use: (next) => next() },
    () => ({ kind: 'a' }),
  ),
}

app.get(
  '/a',
  { response: z.array(z.object({ kind: z.enum(['a']), all: z.array(z.unknown()) })) },
  async () => [{ kind: 'a', all: [null] }],
)

// @ts-expect-error: no such parameter
app.get('/a/:id', ({ params }) => params.name)
// @ts-expect-error: no body schema
app.post('/a', { query: z.object({}) }, ({ body }) => body)
// @ts-expect-error: no such field
app.post('/a', { body: User }, ({ body }) => body.name)
// @ts-expect-error: not the declared result
app.get('/a', { response: User }, () => ({ id: 'x', joined: new Date() }))
// @ts-expect-error: not the declared result
app.get('/a', { response: z.string() }, async () => 1)
// @ts-expect-error: not the path's parameter
routes.plain.getPath({ id: 1 })
// @ts-expect-error: the parameter is missing
routes.plain.getPath()

app.get<string>('/named', () => useRouteParams<{ id: string }>().get('id'))
app.get<string, { id: string }>('/named', () => 'x')
expectTypeOf(useRuntime<{ DB: number }>().env.DB).toEqualTypeOf<number>()
expectTypeOf(await useBody().parseBody()).toBeUnknown()
expectTypeOf(await useBody().rawBody()).toExtend<Buffer>()

const client = createClient<typeof routes>('http://localhost', { fetch: app.fetch })
const params = { id: 1 }

const created = await client.post('/users/:id', { params, query: { sort: 'asc' }, body: { name: 'a' } })
if (created.ok) expectTypeOf(created.data).toEqualTypeOf<{ id: number; joined: string; nick?: string }>()
else expectTypeOf(created.error.issues?.[0]?.message).toEqualTypeOf<string | undefined>()

const hello = await client.get('/hello/:name', { params: { name: 'a' } })
if (hello.ok) expectTypeOf(hello.data).toEqualTypeOf<{ hello: string; at: string }>()
const inferred = await client.put('/inferred', { body: { n: 1 } })
if (inferred.ok) expectTypeOf(inferred.data).toEqualTypeOf<number[]>()
const count = await client.get('/count')
if (count.ok) expectTypeOf(count.data).toExtend<`${number}`>()
const gone = await client.delete('/users/:id', { params })
if (gone.ok) expectTypeOf(gone.data).toBeUndefined()

// @ts-expect-error: no such path
client.get('/nothing')
// @ts-expect-error: no such method on this path
client.put('/count')
// @ts-expect-error: the parameters are missing
client.get('/hello/:name')
// @ts-expect-error: not the path's parameter
client.get('/hello/:name', { params })
// @ts-expect-error: the body is missing
client.post('/users/:id', { params, query: { sort: 'asc' } })
// @ts-expect-error: a wrong body
client.post('/users/:id', { params, query: { sort: 'asc' }, body: { name: 1 } })
// @ts-expect-error: a wrong query
client.post('/users/:id', { params, query: { sort: 'up' }, body: { name: 'a' } })
// @ts-expect-error: data exists only once `ok` is checked
created.data
