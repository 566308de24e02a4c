import { staticPlugin } from '@elysiajs/static'
import { Elysia, t } from 'elysia'
import { SESSION, user } from '../api.js'
import {
  chunks,
  FILES,
  formReceipt,
  library,
  Order,
  orderReceipt,
  SECRET,
  UPSTREAM,
  uploadReceipt,
} from './api.js'

const app = new Elysia()
  .get('/response', () => Response.json(user('42')))
  .mount('/library', library)
  .post('/orders', ({ body, status }) => status(201, orderReceipt(body)), { body: Order })
  .post('/form', ({ body, status }) => status(201, formReceipt(body)))
  .post('/upload', ({ body, status }) => status(201, uploadReceipt(body.title, body.file)))
  .get(
    '/login',
    ({ cookie }) => {
      cookie.session.set({ value: SESSION, path: '/', httpOnly: true, sameSite: 'lax' })
      return user('me')
    },
    { cookie: t.Cookie({ session: t.Optional(t.String()) }, { secrets: SECRET, sign: ['session'] }) },
  )
  .get('/chunks', () => new Response(chunks()))
  .get('/fetch', () => fetch(`${UPSTREAM}/large`))
  .use(await staticPlugin({ assets: `${FILES}/static`, prefix: '/static' }))

export const listen = (port) => app.listen({ port, hostname: '127.0.0.1' })
