// How long tsc takes over 300 routes with schemas and `responses`, and a client that calls each.
import assert from 'node:assert/strict'
import { typecheck } from '../test/support/typecheck.js'
import { timed, within } from './lib/figures.js'

const each = (write) => Array.from({ length: 300 }, (_, index) => write(index)).join('\n')

const source = `
import { createHttpApp } from 'ambit-http'
import { createClient } from 'ambit-http/client'
import { z } from 'zod'
const app = createHttpApp()
const routes = {
${each(
  (n) => `  r${n}: app.post('/area${n}/:owner/items/:id', {
    query: z.object({ page: z.string().optional() }),
    body: z.object({ title${n}: z.string(), tags: z.array(z.string()) }),
    headers: z.object({ 'x-tenant': z.string() }),
    responses: {
      201: z.object({ id: z.string(), value${n}: z.string() }),
      404: 'No such owner',
      409: z.object({ lockedBy${n}: z.string() }),
    },
  }, ({ params, body }) => ({ id: params.id, value${n}: body.title${n} })),`,
)}
}
const client = createClient<typeof routes>('http://localhost')
${each(
  (
    n,
  ) => `const a${n} = await client.post('/area${n}/:owner/items/:id', { params: { owner: 'a', id: 1 }, headers: { 'x-tenant': 'a' }, body: { title${n}: 'a', tags: [] } })
if (a${n}.ok) a${n}.data.value${n}.toUpperCase()
else if (a${n}.status === 409) a${n}.error.lockedBy${n}.toUpperCase()`,
)}`

const seconds = (await timed(() => assert.equal(typecheck({ 'app.ts': source }), ''))) / 1000
console.log(`300 typed routes and their client: ${within(seconds < 10, `${seconds.toFixed(1)} s`)}`)
