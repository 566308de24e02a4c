import { HttpError, useHeaders } from 'ambit-http'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'

const SCHEMAS = {
  zod: {
    params: z.object({ id: z.coerce.number() }),
    query: z.object({ sort: z.enum(['asc', 'desc']) }),
    body: z.object({ title: z.string(), tags: z.array(z.string()) }),
  },
  valibot: {
    params: v.object({ id: v.pipe(v.string(), v.digits(), v.transform(Number)) }),
    query: v.object({ sort: v.picklist(['asc', 'desc']) }),
    body: v.object({ title: v.string(), tags: v.array(v.string()) }),
  },
  arktype: {
    params: type({ id: 'string.integer.parse' }),
    query: type({ sort: "'asc' | 'desc'" }),
    body: type({ title: 'string', tags: 'string[]' }),
  },
}

export function addSchemas(app) {
  for (const [name, options] of Object.entries(SCHEMAS))
    app.post(`/schema/${name}/:id`, options, (input) => input)
  const signedIn = (next) => (useHeaders().authorization ? next() : new HttpError(401))
  app.post(
    '/schema/guarded',
    { use: [signedIn], requestLimits: { maxInflated: 20 }, body: z.object({}) },
    () => 'in',
  )
  app.post(
    '/schema/list',
    { query: z.object({ tag: z.array(z.string()), n: z.coerce.number() }) },
    ({ query }) => query,
  )
  app.post('/schema/text', { body: z.string() }, ({ body }) => ({ length: body.length }))
  app.post('/schema/upload', { body: z.object({ file: z.file() }) }, ({ body }) => body.file.text())
}
