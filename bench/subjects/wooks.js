import { Readable } from 'node:stream'
import { createHttpApp, HttpError, useAuthorization, useCookies, useResponse } from '@wooksjs/event-http'
import { useBody } from '@wooksjs/http-body'
import { useRouteParams } from 'wooks'
import { megabyte, routeTable, SESSION, STEPS, TOKEN, user } from './api.js'

const silent = { error() {}, warn() {}, info() {}, debug() {}, log() {}, trace() {} }
const app = createHttpApp({ logger: silent })
for (const [method, pattern] of routeTable()) app[method](pattern, () => useRouteParams().params)

app.get('/users/:id', () => user(useRouteParams().get('id')))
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
app.get('/stream', () => Readable.fromWeb(megabyte()))
// Wooks has no middleware: a handler calls functions.
app.get('/layers/:id', () => {
  for (const step of STEPS) useResponse().setHeader(`x-step-${step}`, 'done')
  return user(useRouteParams().get('id'))
})

export const listen = (port) => app.listen(port, '127.0.0.1')
