import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import Fastify from 'fastify'
import { megabyte, routeTable, SESSION, STEPS, TOKEN, user } from './api.js'

const app = Fastify()
for (const [method, pattern] of routeTable()) app[method](pattern, (request) => request.params)

// A response schema is how Fastify's docs make serialising fast.
const properties = { id: { type: 'string' }, name: { type: 'string' }, active: { type: 'boolean' } }
const schema = { response: { 200: { type: 'object', properties } } }

app.get('/users/:id', { schema }, (request) => user(request.params.id))
// Each plugin is scoped, so that no other route pays for it.
app.register(async (scope) => {
  await scope.register(cookie)
  scope.get('/me', { schema }, (request, reply) => {
    if (request.cookies.session === SESSION) reply.send(user('me'))
    else reply.code(401).send({ error: 'Unauthorized' })
  })
})
const onRequest = (request, reply, done) =>
  request.headers.authorization === TOKEN ? done() : void reply.code(401).send({ error: 'Unauthorized' })
app.post('/upload', { onRequest }, (request) => request.body)
app.post('/echo', (request, reply) => void reply.code(201).send(request.body))
app.register(async (scope) => {
  await scope.register(compress)
  scope.post('/gzip', (request, reply) => void reply.code(201).send({ count: request.body.length }))
})
app.get('/stream', megabyte)
const steps = STEPS.map((step) => (_request, reply, done) => {
  reply.header(`x-step-${step}`, 'done')
  done()
})
app.get('/layers/:id', { schema, onRequest: steps }, (request) => user(request.params.id))

export const listen = (port) => app.listen({ port, host: '127.0.0.1' })
