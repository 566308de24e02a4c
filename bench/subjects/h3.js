import { getCookie, H3, readBody, serve } from 'h3'
import { gunzipJson, megabyte, routeTable, SESSION, STEPS, TOKEN, user } from './api.js'

const app = new H3()
for (const [method, pattern] of routeTable())
  app[method](pattern.replace('*', '**'), (event) => ({ ...event.context.params }))

function withStatus(event, status, body) {
  event.res.status = status
  return body
}

app.get('/users/:id', (event) => user(event.context.params.id))
app.get('/me', (event) =>
  getCookie(event, 'session') === SESSION ? user('me') : withStatus(event, 401, { error: 'Unauthorized' }),
)
app.post('/upload', (event) =>
  event.req.headers.get('authorization') === TOKEN
    ? readBody(event)
    : withStatus(event, 401, { error: 'Unauthorized' }),
)
app.post('/echo', async (event) => withStatus(event, 201, await event.req.json()))
app.post('/gzip', async (event) => withStatus(event, 201, { count: (await gunzipJson(event.req)).length }))
app.get('/stream', megabyte)
const middleware = STEPS.map((step) => (event) => void event.res.headers.set(`x-step-${step}`, 'done'))
app.get('/layers/:id', (event) => user(event.context.params.id), { middleware })

export const listen = (port) =>
  serve(app, { port, hostname: '127.0.0.1', silent: true, gracefulShutdown: false }).ready()
