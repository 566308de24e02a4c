import { Elysia } from 'elysia'
import { gunzipJson, megabyte, routeTable, SESSION, STEPS, TOKEN, user } from './api.js'

const app = new Elysia()
for (const [method, pattern] of routeTable()) app[method](pattern, ({ params }) => params)

app
  .get('/users/:id', ({ params }) => user(params.id))
  .get('/me', ({ cookie, status }) =>
    cookie.session.value === SESSION ? user('me') : status(401, { error: 'Unauthorized' }),
  )
  .post(
    '/upload',
    ({ request, status }) =>
      request.headers.get('authorization') === TOKEN
        ? request.json()
        : status(401, { error: 'Unauthorized' }),
    { parse: 'none' },
  )
  .post('/echo', ({ body, status }) => status(201, body))
  .post('/gzip', async ({ request, status }) => status(201, { count: (await gunzipJson(request)).length }), {
    parse: 'none',
  })
  .get('/stream', () => new Response(megabyte()))
  .get('/layers/:id', ({ params }) => user(params.id), {
    beforeHandle: STEPS.map((step) => ({ set }) => {
      set.headers[`x-step-${step}`] = 'done'
    }),
  })

export const listen = (port) => app.listen({ port, hostname: '127.0.0.1' })
