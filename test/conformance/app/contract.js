import { toStandardJsonSchema as withJsonSchema } from '@valibot/to-json-schema'
import { BaseHttpResponse, createHttpApp, HttpError, html, useResponse } from 'ambit-http'
import { compress, etag, timeout } from 'ambit-http/middleware'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import { note, sleep } from './notes.js'

const TEAMS = {
  zod: z.object({ lead: z.object({ name: z.string() }), members: z.array(z.object({ name: z.string() })) }),
  valibot: v.object({
    lead: v.object({ name: v.string() }),
    members: v.array(v.object({ name: v.string() })),
  }),
  arktype: type({ lead: { name: 'string' }, members: [{ name: 'string' }, '[]'] }).onDeepUndeclaredKey(
    'delete',
  ),
}
const later = (schema) => ({
  '~standard': {
    ...schema['~standard'],
    validate: (value) => sleep(1).then(() => schema['~standard'].validate(value)),
  },
})

const row = (name = 'Ada') => ({ name, passwordHash: 'SECRET' })
const team = (name) => ({ lead: row(name), members: [row()], key: 'SECRET' })

const WAYS = {
  returned: team,
  async other(name) {
    useResponse().setStatus(203)
    return team(name)
  },
  body: (name) => void useResponse().setBody(team(name)),
  chained: (name) => useResponse().setBody(team(name)),
  detached: (name) => new BaseHttpResponse().setBody(team(name)),
  early: (name) => useResponse().setBody(team(name)).send(),
  raw(name) {
    useResponse().getRawRes(true)
    return team(name)
  },
}

const HEADERS = {
  zod: z.object({
    'X-Tenant': z.string(),
    'x-page': z.number().optional(),
    'x-tags': z.array(z.string()).optional(),
  }),
  valibot: withJsonSchema(
    v.object({
      'X-Tenant': v.string(),
      'x-page': v.optional(v.number()),
      'x-tags': v.optional(v.array(v.string())),
    }),
  ),
  arktype: type({ 'X-Tenant': 'string', 'x-page?': 'number', 'x-tags?': 'string[]', '+': 'delete' }),
  bare: v.object({ 'X-Tenant': v.array(v.string()), 'X-Trace': v.optional(v.string()) }),
}

export function addContract(outer) {
  const app = createHttpApp({
    exposeErrors: true,
    onError: (error) => note(error.issues?.map(({ path }) => path) ?? error.message),
  })
  outer.mount('/contract', app)
  for (const [library, schema] of Object.entries(TEAMS)) {
    for (const [pace, Team] of Object.entries({ sync: schema, async: later(schema) })) {
      const options = { responses: { 200: Team, 404: 'No such team' } }
      app.post(`/${library}/${pace}/:way/:wrong?`, options, ({ params }) =>
        WAYS[params.way](params.wrong && ['SECRET']),
      )
      app.get(`/${library}/${pace}/squeezed`, { ...options, use: [etag(), compress({ threshold: 0 })] }, () =>
        team(),
      )
    }
  }
  for (const [library, headers] of Object.entries(HEADERS))
    app.get(`/headers/${library}`, { headers }, (input) => input.headers)

  const Named = z.object({ name: z.string() })
  const OTHERS = {
    row,
    response: () => new Response('unchecked', { status: 202 }),
    bytes: () => new TextEncoder().encode('unchecked'),
    error: () => new HttpError(409, { message: 'Locked', lockedBy: 'Ada' }),
    described: () => useResponse().setStatus(202).setBody('queued'),
    listed: () => useResponse().setStatus(409).setBody({ lockedBy: 'Ada', key: 'SECRET' }),
    redirect: () => useResponse().redirect('/next'),
    none: () => void useResponse().setStatus(204),
    forgotten() {},
  }
  app.get(
    '/other/:kind',
    { responses: { 202: 'Queued', 201: Named, 409: z.object({ lockedBy: z.string() }) } },
    ({ params }) => OTHERS[params.kind](),
  )
  app.get('/csv', { responses: { 200: { type: 'text/csv', description: 'Rows' } } }, () => 'a,b')
  app.get('/optional', { responses: { 200: Named.optional() } }, () => {})
  app.get(
    '/throwing',
    { responses: { 200: z.string().transform((text) => JSON.parse(text)) } },
    () => 'SECRET',
  )
  app.get('/nullable', { responses: { 200: Named.nullable() } }, () => null)
  app.get('/nothing', { responses: { 201: Named, 204: 'Nothing' } }, () => {})
  const rescue = (next) =>
    Promise.resolve()
      .then(next)
      .catch(() => useResponse().redirect('/next'))
  app.get('/rescued/:how', { use: [rescue, timeout('30ms')], responses: { 200: Named } }, ({ params }) => {
    useResponse().setBody(row())
    return {
      error: () => new HttpError(401),
      rejection: () => Promise.reject(new HttpError(401)),
      late: () => sleep(80),
    }[params.how]()
  })
  const sending = async (next) =>
    useResponse()
      .setBody(await next())
      .send()
  app.get(
    '/once',
    { use: sending, responses: { 200: z.number().transform((cents) => cents / 100) } },
    () => 500,
  )
  app.get(
    '/enveloped',
    { use: async (next) => ({ data: (await next()) ?? null }), responses: { 200: Named.optional() } },
    () => {},
  )
  app.get(
    '/layout',
    { use: (next) => html`<main>${next()}</main>`, responses: { 200: 'A page' } },
    () => html`<p>`,
  )
  const slowly = z.object({}).refine(() => sleep(60).then(() => true))
  app.get('/refused', { use: timeout('20ms'), query: slowly }, () => note('started'))
  app.get('/chain', { responses: { 200: Named } }, () => ({}))
  app.get('/chain', () => 'second')
}
