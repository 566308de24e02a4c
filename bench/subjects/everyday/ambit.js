import { createHttpApp, securityHeaders, useBody } from 'ambit-http'
import { compress, cors, etag, useSignedCookies } from 'ambit-http/middleware'
import { useProxy } from 'ambit-http/proxy'
import { serveFile } from 'ambit-http/static'
import { SESSION, user } from '../api.js'
import {
  CATALOGUE,
  chunks,
  FILES,
  formReceipt,
  Items,
  LIST,
  library,
  ON_WORKERD,
  ORIGIN,
  Order,
  orderReceipt,
  SECRET,
  UPSTREAM,
  uploadReceipt,
} from './api.js'

const app = createHttpApp()

app.get('/response', () => Response.json(user('42')))
app.mount('/library', library)
app.post('/orders', { body: Order }, ({ body }) => orderReceipt(body))
app.post('/form', async () => formReceipt(await useBody().parseBody()))
app.post('/upload', async () => {
  const { title, file } = await useBody().parseBody()
  return uploadReceipt(title, file)
})
app.get('/login', async () => {
  await useSignedCookies(SECRET).set('session', SESSION)
  return user('me')
})

// An app of its own, so that no other route pays for the headers.
const site = createHttpApp({ defaultHeaders: securityHeaders() })
site.use(cors({ origin: ORIGIN }))
site.use(etag())
if (!ON_WORKERD) site.use(compress())
site.get('/catalogue', () => CATALOGUE)
app.mount('/site', site)

app.get('/chunks', chunks)
app.get('/proxy', () => useProxy()(`${UPSTREAM}/small`))
app.get('/fetch', () => fetch(`${UPSTREAM}/large`))
const baseDir = `${FILES}/static`
app.get('/static/*', ({ params }) => serveFile(params['*'], { baseDir }))

try {
  app.get('/list/checked', { responses: { 200: Items } }, () => LIST)
  app.get('/list', () => LIST)
} catch (error) {
  // An older build, given by --before, does not know the option.
  if (!error.message.startsWith('Invalid option "responses": expected use,')) throw error
}

export const listen = (port) => app.listen(port, '127.0.0.1')
export default app
