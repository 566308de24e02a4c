import { Validator } from '@seriousme/openapi-schema-validator'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { createHttpApp } from 'ambit-http'
import { openApiDocument } from 'ambit-http/openapi'
import { type } from 'arktype'
import openapiTypescript, { astToString } from 'openapi-typescript'
import * as v from 'valibot'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { typecheck } from '../../support/typecheck.js'

const Tree = z.object({
  name: z.string(),
  get children() {
    return z.array(Tree)
  },
})
const User = z.object({ id: z.number(), joined: z.date() }).meta({ id: 'User' })
const none = () => {}

const app = createHttpApp()
const query = z.object({ sort: z.enum(['asc', 'desc']), page: z.string().optional() })
app.get(
  '/users/:id',
  { params: z.object({ id: z.coerce.number() }), query, response: User, summary: 'One', tags: ['users'] },
  none,
)
app.delete('/users/:name', { response: z.null() }, none)
app.post('/trees', { body: Tree, response: z.object({ tree: Tree, owner: User }) }, none)
app.patch('/ark', { body: type({ title: 'string' }), response: type('string') }, none)
app.put(
  '/valibot',
  { body: toStandardJsonSchema(v.object({ n: v.number() })), query: v.object({ a: v.string() }) },
  none,
)
app.post('/upload', { body: z.object({ file: z.file() }) }, none)
app.get('/posts/:year(\\d+)?', none)
app.get('/tags/:t/:t/*', none)
app.all('/any', none)
const inner = createHttpApp()
inner.get('/', none)
app.mount('/orgs/:org', inner)

const document = openApiDocument(app, { title: 'Test', version: '1' })
const { paths } = document

it('is accepted by an outside validator, with every reference resolved', async () => {
  const validator = new Validator()
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
  expect(validator.resolveRefs().openapi).toBe('3.1.0')
  expect((await validator.validate({ ...document, info: {} })).valid).toBe(false)
})

it('has one path for each form of a pattern', () => {
  expect(Object.keys(paths)).toEqual([
    '/users/{id}',
    '/trees',
    '/ark',
    '/valibot',
    '/upload',
    '/posts/{year}',
    '/posts',
    '/tags/{t}/{t2}/{wildcard}',
    '/orgs/{org}',
  ])
  expect(paths['/posts/{year}'].get.parameters[0].schema).toEqual({ type: 'string', pattern: '^(\\d+)$' })
  expect(paths['/users/{id}'].delete.parameters[0].name).toBe('id')
})

it('describes parameters and bodies', () => {
  expect(paths['/users/{id}'].get).toMatchObject({
    summary: 'One',
    tags: ['users'],
    parameters: [
      { name: 'id', in: 'path', required: true, schema: { type: 'number' } },
      { name: 'sort', in: 'query', required: true, schema: { enum: ['asc', 'desc'] } },
      { name: 'page', in: 'query', required: false },
    ],
  })
  expect(paths['/valibot'].put.requestBody.content['application/json'].schema.required).toEqual(['n'])
  expect(Object.keys(paths['/upload'].post.requestBody.content)).toEqual(['multipart/form-data'])
})

it('gives the statuses and types that are really sent', () => {
  expect(Object.keys(paths['/trees'].post.responses)).toEqual([
    '201',
    '400',
    '408',
    '413',
    '415',
    '422',
    'default',
  ])
  expect(Object.keys(paths['/users/{id}'].delete.responses)).toEqual(['204', 'default'])
  expect(paths['/ark'].patch.responses[202].content).toEqual({ 'text/plain': { schema: { type: 'string' } } })
})

it('names a shared schema once, and sends a date as the string that it becomes', () => {
  expect(Object.keys(document.components.schemas).filter((name) => name.startsWith('User'))).toEqual(['User'])
  expect(document.components.schemas.User.properties.joined).toEqual({ type: 'string', format: 'date-time' })
})

it('gives openapi-typescript types that compile', { timeout: 120_000 }, async () => {
  const use = `import type { paths } from './api.ts'
    type Body = paths['/trees']['post']['requestBody']['content']['application/json']
    const tree: Body = { name: 'a', children: [{ name: 'b', children: [] }] }
    // @ts-expect-error
    const wrong: Body = { name: 'a', children: [{ name: 1, children: [] }] }`
  expect(typecheck({ 'api.ts': astToString(await openapiTypescript(document)), 'use.ts': use })).toBe('')
})
