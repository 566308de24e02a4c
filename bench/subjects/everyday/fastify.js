import { resolve } from 'node:path'
import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import cors from '@fastify/cors'
import etag from '@fastify/etag'
import formbody from '@fastify/formbody'
import helmet from '@fastify/helmet'
import multipart from '@fastify/multipart'
import replyFrom from '@fastify/reply-from'
import files from '@fastify/static'
import Fastify from 'fastify'
import { SESSION, user } from '../api.js'
import {
  CATALOGUE,
  chunks,
  FILES,
  formReceipt,
  ORIGIN,
  Order,
  orderReceipt,
  SECRET,
  UPSTREAM,
  uploadReceipt,
} from './api.js'

const app = Fastify()

app.get('/response', async () => Response.json(user('42')))

const validatorCompiler =
  ({ schema }) =>
  (input) => {
    const { data, error } = schema.safeParse(input)
    return error ? { error } : { value: data }
  }
app.post('/orders', { schema: { body: Order }, validatorCompiler }, (request, reply) => {
  reply.code(201).send(orderReceipt(request.body))
})

// Each plugin is scoped, so that no other route pays for it.
app.register(async (scope) => {
  await scope.register(formbody)
  scope.post('/form', (request, reply) => void reply.code(201).send(formReceipt(request.body)))
})
app.register(async (scope) => {
  await scope.register(multipart)
  scope.post('/upload', async (request, reply) => {
    const part = await request.file()
    const { length } = await part.toBuffer()
    reply.code(201)
    return uploadReceipt(part.fields.title.value, { name: part.filename, size: length })
  })
})
app.register(async (scope) => {
  await scope.register(cookie, { secret: SECRET })
  scope.get('/login', (_request, reply) => {
    reply
      .setCookie('session', SESSION, { signed: true, path: '/', httpOnly: true, sameSite: 'lax' })
      .send(user('me'))
  })
})
app.register(async (scope) => {
  await scope.register(helmet)
  await scope.register(cors, { origin: ORIGIN })
  await scope.register(etag)
  await scope.register(compress)
  scope.get('/site/catalogue', () => CATALOGUE)
})
app.get('/chunks', chunks)
app.register(async (scope) => {
  await scope.register(replyFrom, { base: UPSTREAM })
  scope.get('/proxy', (_request, reply) => void reply.from('/small'))
})
app.get('/fetch', () => fetch(`${UPSTREAM}/large`))
app.register(files, { root: resolve(FILES, 'static'), prefix: '/static/' })

export const listen = (port) => app.listen({ port, host: '127.0.0.1' })
