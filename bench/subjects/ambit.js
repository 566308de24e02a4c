import { createHttpApp, HttpError, useAuthorization, useBody, useCookies, useResponse } from 'ambit-http'
import { megabyte, routeTable, SESSION, STEPS, TOKEN, user } from './api.js'

export const app = createHttpApp()
for (const [method, pattern] of routeTable()) app[method](pattern, ({ params }) => params)

app.get('/users/:id', ({ params }) => user(params.id))
app.get('/me', () => {
  if (useCookies().getCookie('session') !== SESSION) return new HttpError(401)
  return user('me')
})
app.post('/upload', () => {
  if (useAuthorization().authorization !== TOKEN) return new HttpError(401)
  return useBody().parseBody()
})
app.post('/echo', () => useBody().parseBody())
app.post('/gzip', async () => ({ count: (await useBody().parseBody()).length }))
app.get('/stream', megabyte)
for (const step of STEPS) {
  app.use('/layers/*', (next) => {
    useResponse().setHeader(`x-step-${step}`, 'done')
    return next()
  })
}
app.get('/layers/:id', ({ params }) => user(params.id))

export const listen = (port) => app.listen(port, '127.0.0.1')
export default app
