import {
  createHttpApp,
  HttpError,
  useBody,
  useCookies,
  useHeaders,
  useRequest,
  useResponse,
  useRoute,
} from 'ambit-http'
import { cors, csrf } from 'ambit-http/middleware'
import { z } from 'zod'
import { note } from './notes.js'

/** As libraries do, it answers a body that it cannot read with an error of its own. */
async function library(request) {
  const { url, method, headers } = request
  const fields = ['content-encoding', 'content-length', 'x-own'].map((name) => headers.get(name))
  try {
    return Response.json({ url, method, fields, body: request.body && (await request.text()) })
  } catch {
    return new Response('its own error', { status: 400 })
  }
}

function appWith(name, options) {
  return createHttpApp(options).use((next) => {
    useResponse().setHeader('x-app', name).setHeader('x-route', JSON.stringify(useRoute()))
    return next()
  })
}

export function addHandover(app) {
  const limited = { requestLimits: { maxInflated: 100, readTimeoutMs: 300 } }
  app.mount('/whole', library, { stripPrefix: false })
  app.all('/handed/plain', limited, () => library(useRequest().toRequest()))
  app.post('/handed/wrapped', { ...limited, use: async (next) => ({ inner: (await next()).status }) }, () =>
    library(useRequest().toRequest()),
  )
  const catching = (next) => next().catch((error) => `caught ${error.body.statusCode}`)
  app.post('/handed/caught', { ...limited, use: catching }, () => library(useRequest().toRequest()))
  app.post('/handed/rethrown', { ...limited, use: catching }, () => useRequest().toRequest().text())
  app.post('/handed/again', { body: z.object({ a: z.number() }) }, async () => {
    const { toRequest, rawRequest } = useRequest()
    return [await toRequest().text(), await toRequest().json(), await rawRequest.text()]
  })
  app.post('/handed/cloned', async () => [
    await useRequest().rawRequest.clone().text(),
    await useBody().parseBody(),
  ])
  app.post('/handed/spent', async () => [await useRequest().rawRequest.text(), await useBody().parseBody()])
  app.post('/handed/guarded', { use: () => new HttpError(401) }, () => useBody().parseBody())
  app.get('/handed/text', () => [useCookies().getCookie('name'), useHeaders()['x-text']])

  const proxied = createHttpApp({ trustProxy: 1, publicHosts: ['App.example'] }).use(csrf())
  proxied.all('/url', () => [useRequest().publicUrl(), useRequest().getIp()])
  proxied.mount('/fn', library)
  app.mount('/behind', proxied)
  app.get('/direct/url', () => [useRequest().publicUrl()])

  for (const name of ['first', 'second']) {
    const inner = appWith(name).use(cors({ origin: `https://${name}.example` }))
    inner.put(`/${name}`, () => name)
    inner[name === 'first' ? 'put' : 'delete']('/both', () => name)
    app.mount('/pair', inner)
  }
  const [api, admin] = [appWith('api'), appWith('admin')]
  api.post('/admin/own', () => 'api')
  admin.post('/users/:id', () => 'admin')
  admin.get('/', () => 'admin')
  app.mount('/api', api).mount('/api/admin/', admin)

  const guard = () => {
    note('guard')
    return new HttpError(401)
  }
  app.put('/policy/route', { use: [guard, cors({ origin: 'https://own.example' })] }, () => note('handler'))
  app.use('/policy/wide/*', cors({ origin: 'https://wide.example' }))
  app.put('/policy/wide/route', { use: cors({ origin: 'https://own.example' }) }, () => note('handler'))
  app.all('/policy/*', () => 'catch-all')
  const isFriend = async (origin) => origin === 'https://friend.example'
  app.post('/policy/async', { use: [cors({ origin: isFriend }), csrf({ origins: isFriend })] }, () => 'in')
}
