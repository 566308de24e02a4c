import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { createHttpApp, HttpError, useResponse } from 'ambit-http'
import { openApiDocument } from 'ambit-http/openapi'
import { scope, type } from 'arktype'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { expectValid, judgeBy } from '../../support/openapi.js'

const none = () => {}
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const valibot = toStandardJsonSchema

function documentOf(addRoutes, options) {
  const app = createHttpApp({ logger: { error() {} } })
  addRoutes(app)
  return { app, document: openApiDocument(app, { title: 'Test', version: '1', ...options }) }
}

/** One POST route. */
function routeWith(options, handler = none) {
  const { app, document } = documentOf((app) => app.post('/', options, handler))
  const operation = document.paths['/'].post
  const send = (init, path = '/') =>
    app.fetch(new Request(`http://localhost${path}`, { method: 'POST', ...init }))
  const fault = async (...args) => judgeBy(document)(operation, await send(...args))
  return { document, operation, send, fault }
}

/** The media types of each status under 400. */
const successesOf = ({ responses }) =>
  Object.fromEntries(
    Object.entries(responses)
      .filter(([status]) => status < 400)
      .map(([status, { content = {} }]) => [status, Object.keys(content)]),
  )

describe('parameters', () => {
  const a = z.object({ kind: z.literal('a'), page: z.number(), only: z.string() })
  const b = z.object({ kind: z.literal('b'), page: z.number() }).meta({ id: 'B' })
  const union = { kind: true, page: true, only: false }
  const both = { a: true, b: false }

  it.each([
    ['a Zod union', z.union([a, b]), union],
    ['a discriminated union', z.discriminatedUnion('kind', [a, b]).nullable(), union],
    [
      'an ArkType union',
      type({ kind: "'a'", page: 'number', only: 'string' }).or({ kind: "'b'", page: 'number' }),
      union,
    ],
    ['a Zod intersection', z.object({ a: z.string() }).and(z.object({ b: z.string().optional() })), both],
    [
      'a Valibot intersection',
      valibot(
        v.intersect([
          v.object({ a: v.string() }),
          v.object({ a: v.optional(v.string()), b: v.optional(v.string()) }),
        ]),
      ),
      both,
    ],
    ['a union in an intersection', z.union([a, b]).and(z.object({ a: z.string() })), { ...union, a: true }],
  ])('lists each field of %s', async (_, query, expected) => {
    const { document, operation } = routeWith({ query })
    expect(Object.fromEntries(operation.parameters.map(({ name, required }) => [name, required]))).toEqual(
      expected,
    )
    await expectValid(document)
  })

  it('gives a field the schemas of all its branches', () => {
    expect(routeWith({ query: z.union([a, b]) }).operation.parameters.slice(0, 2)).toMatchObject([
      { schema: { anyOf: [{ const: 'a' }, { const: 'b' }] } },
      { schema: { type: 'number' } },
    ])
  })

  it('lists headers, and an object in a query in the style that is read', async () => {
    const { document, operation } = routeWith({
      query: z.object({ at: z.object({ city: z.string() }).optional(), tags: z.array(z.string()) }),
      headers: z.object({ 'X-Tenant': z.string(), 'x-page': z.number().optional() }),
    })
    expect(operation.parameters.map(({ schema, ...rest }) => rest)).toEqual([
      { name: 'at', in: 'query', required: false, style: 'deepObject', explode: true },
      { name: 'tags', in: 'query', required: true },
      { name: 'X-Tenant', in: 'header', required: true },
      { name: 'x-page', in: 'header', required: false },
    ])
    await expectValid(document)
  })
})

describe('a body', () => {
  it.each([
    [true, z.object({ a: z.string().optional() })],
    [true, z.object({}).nullable()],
    [true, z.preprocess((value) => value.trim(), z.string())],
    [true, valibot(v.objectAsync({}))],
    [false, z.object({}).optional()],
    [false, z.object({}).default({})],
    [false, type({ a: 'string' }).or('undefined')],
    [false, v.optional(v.object({}))],
  ])('is required (%s) only where the route refuses a request without one: %#', async (required, body) => {
    const { operation, send } = routeWith({ body })
    expect([operation.requestBody.required, !(await send()).ok]).toEqual([required, required])
  })

  const Folder = z.object({
    get inside() {
      return z.array(Folder)
    },
    files: z.record(z.string(), z.file()),
  })

  it.each(
    [
      z.object({ photo: z.file().nullable() }),
      z.object({ photo: z.union([z.string(), z.array(z.file())]) }),
      z.union([z.object({ url: z.string() }), z.object({ photo: z.file().meta({ id: 'Photo' }) })]),
      z.object({ lines: z.array(z.object({ photo: z.instanceof(File) })) }).optional(),
      Folder,
      type({ 'photo?': 'File | null' }),
      valibot(v.object({ photo: v.nullable(v.pipe(v.file(), v.maxSize(9))) })),
    ].map((body) => [body]),
  )('is a form wherever it holds a file: %#', async (body) => {
    const { document, operation } = routeWith({ body })
    expect(Object.keys(operation.requestBody.content)).toEqual(['multipart/form-data'])
    await expectValid(document)
  })
})

describe('a result', () => {
  const [json, text] = ['application/json', 'text/plain']
  const Item = z.object({ a: z.number() })
  const now = new Date()

  describe.each([
    ['responses', (schema) => ({ responses: { 200: schema } }), 200],
    ['response', (response) => ({ response }), 201],
  ])('in `%s`', (_, optionsFor, status) => {
    it.each([
      ['optional', Item.optional(), [json], true, [{ a: 1 }, undefined]],
      ['nullable', Item.nullable(), [json], true, [{ a: 1 }, null]],
      ['optional in ArkType', type({ a: 'number' }).or('undefined'), [json], true, [{ a: 1 }, undefined]],
      ['optional in Valibot', valibot(v.optional(v.string())), [text], true, ['a', undefined]],
      ['void', z.void(), undefined, true, [undefined]],
      ['void in ArkType', type('undefined'), undefined, true, [undefined]],
      ['void in Valibot', valibot(v.void()), undefined, true, [undefined]],
      ['a date', z.date(), [json], false, [now]],
      ['a date in ArkType', type('Date'), [json], false, [now]],
      ['a date in Valibot', valibot(v.date()), [json], false, [now]],
      ['the text of a date', z.iso.datetime(), [text], false, [now.toISOString()]],
      ['a choice', type("'a' | 'b'"), [text], false, ['a']],
      ['a number or a boolean', z.union([z.number(), z.boolean()]), [text], false, [1, false]],
      ['text or an object', z.union([z.string(), Item, z.null()]), [text, json], true, ['a', { a: 1 }, null]],
      ['a file', z.file(), ['*/*'], false, [new File(['a'], 'a', { type: 'image/png' })]],
      ['without JSON Schema', v.union([v.string(), v.object({})]), [json, text], false, ['a', {}]],
    ])('is documented as it is sent: %s', async (_, schema, types, mayBeEmpty, values) => {
      for (const value of values) {
        const { document, operation, fault } = routeWith(optionsFor(schema), () => value)
        expect(successesOf(operation)).toEqual({
          ...(types && { [status]: types }),
          ...(mayBeEmpty && { 204: [] }),
        })
        expect(await fault()).toBeUndefined()
        expect(JSON.stringify(document)).not.toContain('~')
        await expectValid(document)
      }
    })
  })

  it.each([
    [z.object({ n: z.string().transform(Number) })],
    [type({ n: 'string.numeric.parse' })],
    [type({ n: type('string').pipe(Number) })],
    [valibot(v.object({ n: v.pipe(v.string(), v.trim(), v.transform(Number)) }))],
  ])('is the output of its schema: %#', async (schema) => {
    const { send, fault } = routeWith({ responses: { 200: schema } }, () => ({ n: '7' }))
    expect([await (await send()).json(), await fault()]).toEqual([{ n: 7 }, undefined])
  })

  it('has each declared status, with its description and type', async () => {
    const responses = {
      201: { schema: Item.optional(), description: 'Made' },
      202: { schema: z.string(), type: 'text/csv' },
      203: { type: 'application/pdf' },
      204: Item,
      303: 'Look there',
    }
    const { document, operation } = routeWith({ responses })
    expect(successesOf(operation)).toEqual({
      201: [json],
      202: ['text/csv'],
      203: ['application/pdf'],
      204: [],
      303: [],
    })
    expect([201, 202, 303].map((status) => operation.responses[status].description)).toEqual([
      'Made',
      'Accepted',
      'Look there',
    ])
    await expectValid(document)
    for (const [status, value] of [[201, { a: 1 }], [202, 'a,b'], [203, new Uint8Array(1)], [204], [303]]) {
      const handler = () => useResponse().setStatus(status).setBody(value)
      expect(await routeWith({ responses }, handler).fault()).toBeUndefined()
    }
  })

  it('has the default statuses where only errors are declared', () => {
    expect(Object.keys(routeWith({ responses: { 404: 'None' } }).operation.responses)).toEqual([
      '201',
      '204',
      '404',
      'default',
    ])
  })
})

describe('an error', () => {
  it.each([
    [z.object({ lockedBy: z.string() })],
    [z.strictObject({ lockedBy: z.string() }).meta({ id: 'Lock' })],
    [type({ lockedBy: 'string', '+': 'reject' })],
    [valibot(v.object({ lockedBy: v.string() }))],
  ])('has the declared fields beside its own: %#', async (schema) => {
    const faultOf = (fields) =>
      routeWith({ responses: { 409: schema } }, () => new HttpError(409, fields)).fault()
    expect(await faultOf({ lockedBy: 'Ada' })).toBeUndefined()
    expect(await faultOf({})).toContain("must have required property 'lockedBy'")
  })

  it('may be Ambit’s own, also under a status that the route declares', async () => {
    const hint = z.object({ hint: z.string() })
    const { fault, send } = routeWith(
      {
        headers: z.object({ 'x-n': z.number().optional() }),
        body: z.object({ own: z.boolean() }),
        requestLimits: { maxInflated: 50 },
        responses: { 200: z.string(), 400: hint, 413: { type: 'text/html' }, 422: hint },
      },
      ({ body }) => (body.own ? new HttpError(422, { hint: 'a' }) : 1),
    )
    const statuses = []
    for (const [body, more] of [
      ['{'],
      ['1'.repeat(51)],
      ['{}', { 'content-encoding': 'unknown' }],
      ['{"own":true}', { 'x-n': 'a' }],
      ['{"own":true}'],
      ['{"own":false}'],
    ]) {
      const init = { body, headers: { 'content-type': 'application/json', ...more } }
      statuses.push((await send(init)).status)
      expect(await fault(init)).toBeUndefined()
    }
    expect(statuses).toEqual([400, 413, 415, 422, 422, 500])
  })

  it('is a 413 for a query past the limits', async () => {
    const { send, fault } = routeWith({
      query: z.object({ a: z.array(z.string()) }),
      requestLimits: { maxFields: 2 },
    })
    expect([(await send({}, '/?a&a&a')).status, await fault({}, '/?a&a&a')]).toEqual([413, undefined])
  })
})

describe('named schemas', () => {
  const namesIn = ({ components }) => Object.keys(components.schemas).slice(2)
  const schemaOf = ({ content }) => content['application/json'].schema

  it.each([
    ['Zod', z.strictObject({ a: z.string() }).meta({ id: 'User' }), (user) => z.array(user)],
    ['Valibot', v.pipe(v.object({ a: v.string() }), v.metadata({ id: 'User' })), v.array, valibot],
  ])(
    'are one component where both sides are alike, in %s',
    async (_, User, listOf, wrap = (same) => same) => {
      const { document, operation } = routeWith({
        body: wrap(User),
        responses: { 200: wrap(User), 201: wrap(listOf(User)) },
      })
      expect(namesIn(document)).toEqual(['User'])
      expect(
        [operation.requestBody, operation.responses[200], operation.responses[201]].map(schemaOf),
      ).toEqual([ref('User'), ref('User'), { type: 'array', items: ref('User') }])
      await expectValid(document)
    },
  )

  it('are one for each side where those differ, whichever route comes first', async () => {
    const User = z.object({ role: z.string().default('guest') }).meta({ id: 'User' })
    const { document } = documentOf((app) => {
      app.post('/a', { body: User }, none)
      app.put('/b', { body: z.array(User), responses: { 200: User } }, none)
    })
    expect(namesIn(document)).toEqual(['User', 'UserInput'])
    expect(schemaOf(document.paths['/a'].post.requestBody)).toEqual(ref('UserInput'))
    const { User: output, UserInput: input } = document.components.schemas
    expect([output.required, input.required]).toEqual([['role'], undefined])
    await expectValid(document)
  })

  it('get a suffix where two have one name, and so do those that hold them', async () => {
    const named = (id, shape) => v.pipe(v.object(shape), v.metadata({ id }))
    const [one, other] = [named('User', { a: v.string() }), named('User', { b: v.string() })]
    const { document } = documentOf((app) => {
      app.get('/a', { responses: { 200: valibot(named('Team', { lead: one })) } }, none)
      app.get('/b', { responses: { 200: valibot(named('Team', { lead: other })) } }, none)
      app.get('/c', { responses: { 200: valibot(v.tuple([one, other])) } }, none)
      app.get('/d', { responses: { 200: z.object({ c: z.string() }).meta({ id: 'User' }) } }, none)
      app.get('/e', { responses: { 200: z.object({}).meta({ id: 'HttpError' }) } }, none)
    })
    expect(namesIn(document)).toEqual(['Team', 'User', 'Team2', 'User2', 'User3', 'HttpError2'])
    expect(document.components.schemas.Team2.properties.lead).toEqual(ref('User2'))
    expect(schemaOf(document.paths['/c'].get.responses[200]).prefixItems).toEqual([ref('User'), ref('User2')])
    await expectValid(document)
  })

  const Author = z
    .object({
      get posts() {
        return z.array(Post)
      },
    })
    .meta({ id: 'Author' })
  const Post = z.object({ author: Author.optional() }).meta({ id: 'Post' })

  it.each([
    ['Zod', { Author, Post }],
    ['ArkType', scope({ Author: { posts: 'Post[]' }, Post: { 'author?': 'Author' } }).export()],
  ])('are there once when they refer to each other, in %s', async (_, { Author, Post }) => {
    const { app, document } = documentOf((app) => {
      app.get('/author', { responses: { 200: Author } }, () => ({ posts: [{ author: { posts: [] } }] }))
      app.get('/post', { responses: { 200: Post } }, none)
    })
    expect(namesIn(document).sort()).toEqual(['Author', 'Post'])
    expect(
      await judgeBy(document)(document.paths['/author'].get, await app.request('/author')),
    ).toBeUndefined()
    await expectValid(document)
  })
})

describe('the options of a route', () => {
  const securitySchemes = {
    bearer: { type: 'http', scheme: 'bearer' },
    key: { type: 'apiKey', in: 'header', name: 'x-key' },
  }

  it('describe it, or hide it', async () => {
    const { document } = documentOf(
      (app) => {
        app.get('/a', { description: 'All of it', deprecated: true, security: ['bearer', 'key'] }, none)
        app.get('/b', { operationId: 'getA', security: [] }, none)
        app.get('/posts/:year?/:month?', { operationId: 'listPosts' }, none)
        app.get(
          '/hidden',
          { hide: true, operationId: 'getA', responses: { 200: z.object({}).meta({ id: 'Secret' }) } },
          none,
        )
      },
      { securitySchemes, security: ['bearer'] },
    )
    expect(Object.values(document.paths).map(({ get: { responses, parameters, ...rest } }) => rest)).toEqual([
      {
        operationId: 'getA_',
        description: 'All of it',
        deprecated: true,
        security: [{ bearer: [] }, { key: [] }],
      },
      { operationId: 'getA', security: [] },
      { operationId: 'listPosts' },
      { operationId: 'listPostsWithoutMonth' },
      { operationId: 'listPostsWithoutYear' },
    ])
    expect(document).toMatchObject({ security: [{ bearer: [] }], components: { securitySchemes } })
    expect(document.info).toEqual({ title: 'Test', version: '1' })
    expect(JSON.stringify(document)).not.toMatch(/hidden|Secret/)
    await expectValid(document)
  })

  it('throw on a repeated operationId', () => {
    const addRoutes = (app) => ['/a', '/b'].map((path) => app.get(path, { operationId: 'one' }, none))
    expect(() => documentOf(addRoutes)).toThrow('GET /a and GET /b both have the operationId "one"')
  })

  it.each([
    [['basic'], undefined, 'Unknown security scheme "basic" in GET /a'],
    [['toString'], undefined, 'Unknown security scheme "toString" in GET /a'],
    [undefined, ['basic'], 'Unknown security scheme "basic" in the document'],
    ['bearer', undefined, 'Invalid option "security": expected a list of names, in GET /a'],
  ])('throw on the security %j, under %j', (own, security, message) => {
    const addRoutes = (app) => app.get('/a', { security: own }, none)
    expect(() => documentOf(addRoutes, { securitySchemes, security })).toThrow(message)
  })
})
