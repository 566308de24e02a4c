import { Hono } from 'hono'
import { getCookie } from 'hono/cookie'
import { gunzipJson, megabyte, routeTable, SESSION, STEPS, TOKEN, user } from './api.js'

const app = new Hono()
for (const [method, pattern] of routeTable()) app[method](pattern, (c) => c.json(c.req.param()))

app.get('/users/:id', (c) => c.json(user(c.req.param('id'))))
app.get('/me', (c) =>
  getCookie(c, 'session') === SESSION ? c.json(user('me')) : c.json({ error: 'Unauthorized' }, 401),
)
app.post('/upload', (c) =>
  c.req.header('authorization') === TOKEN
    ? c.req.json().then((body) => c.json(body, 201))
    : c.json({ error: 'Unauthorized' }, 401),
)
app.post('/echo', async (c) => c.json(await c.req.json(), 201))
app.post('/gzip', async (c) => c.json({ count: (await gunzipJson(c.req.raw)).length }, 201))
app.get('/stream', (c) => c.body(megabyte()))
for (const step of STEPS) {
  app.use('/layers/*', async (c, next) => {
    c.header(`x-step-${step}`, 'done')
    await next()
  })
}
app.get('/layers/:id', (c) => c.json(user(c.req.param('id'))))

export default app
