// A program for Wooks 0.7. The test runs it as it is, and with its imports changed.
import { cached, current, defineWook, key } from '@wooksjs/event-core'
import {
  createHttpApp,
  EHttpStatusCode,
  HttpError,
  httpStatusCodes,
  prepareTestHttpContext,
  securityHeaders,
  type TCookieAttributesInput,
  type TWooksErrorBodyExt,
  type TWooksHttpOptions,
  useAccept,
  useAuthorization,
  useCookies,
  useRequest,
  useResponse,
  useRouteParams,
  useUrlParams,
  type WooksHttp,
  WooksHttpResponse,
} from '@wooksjs/event-http'
import { useBody } from '@wooksjs/http-body'
import { serveFile } from '@wooksjs/http-static'
import { type TWooksHandler, useLogger } from 'wooks'

interface Product {
  id: string
  name: string
  price: number
}

class ShopResponse extends WooksHttpResponse {
  protected override renderError(data: TWooksErrorBodyExt): void {
    this._status = data.statusCode
    this._headers['content-type'] = 'application/problem+json'
    this._body = JSON.stringify({ title: httpStatusCodes[data.statusCode as 400], detail: data.message })
  }
}

const options: TWooksHttpOptions = {
  responseClass: ShopResponse,
  defaultHeaders: securityHeaders({ xFrameOptions: 'DENY' }),
  requestLimits: { maxInflated: 1000 },
  router: { ignoreTrailingSlash: true, cacheLimit: 100 },
  onNotFound: () => new HttpError(404, `Nothing at ${useRequest().url}`),
}

const SESSION: TCookieAttributesInput = { httpOnly: true, path: '/', sameSite: 'Lax', maxAge: '7d' }

const products = new Map<string, Product>([['1', { id: '1', name: 'Kettle', price: 30 }]])

const role = key<string>('role')

const userName = cached((ctx) => {
  const { is, credentials } = useAuthorization(ctx)
  return is('bearer') ? credentials() : useCookies(ctx).getCookie('session')
})

const useUser = defineWook((ctx) => ({
  require(): string {
    const name = ctx.get(userName)
    if (!name) throw new HttpError(EHttpStatusCode.Unauthorized, 'Sign in first')
    ctx.set(role, name === 'admin' ? 'staff' : 'customer')
    return name
  },
}))

function forStaff<Result>(handler: TWooksHandler<Result>): TWooksHandler<Result> {
  return () => {
    useUser().require()
    if (current().get(role) !== 'staff') throw new HttpError(403, 'Staff only')
    return handler()
  }
}

function product(): Product {
  const found = products.get(useRouteParams<{ id: string }>().get('id'))
  if (!found) throw new HttpError(404, 'No such product')
  return found
}

function addCatalogue(app: WooksHttp): void {
  const { getPath } = app.get<Product, { id: string }>('/products/:id(\\d+)', product)
  app.get('/products', () => {
    const { below = 'Infinity' } = useUrlParams().params().toJson<{ below?: string }>()
    const found = [...products.values()].filter(({ price }) => price < Number(below))
    useResponse().setCacheControl({ public: true, maxAge: '5m' })
    if (useAccept().has('json')) return found
    return useResponse()
      .setContentType('text/csv')
      .setBody(found.map(({ name }) => name).join('\n'))
  })
  app.post(
    '/products',
    forStaff(async () => {
      const added = { ...(await useBody().parseBody<Omit<Product, 'id'>>()), id: `${products.size + 1}` }
      products.set(added.id, added)
      useResponse().setHeader('location', getPath({ id: added.id }))
      return added
    }),
  )
  app.patch(
    '/products/:id',
    forStaff(async () => Object.assign(product(), await useBody().parseBody<object>())),
  )
  app.delete(
    '/products/:id',
    forStaff(() => void products.delete(product().id)),
  )
  app.put(
    '/products/:id/photo',
    forStaff(async () => {
      const { rawBody, setMaxInflated, headers } = { ...useRequest() }
      setMaxInflated(5000)
      const photo = await rawBody()
      return {
        type: headers['content-type'],
        size: photo.length,
        start: photo.toString('hex', 0, 2).slice(0, 4),
      }
    }),
  )
}

export const app = createHttpApp(options)
addCatalogue(app)

app.get('/', () => 'Welcome')
app.post('/login', async () => {
  const { is, parseBody } = useBody()
  if (!is('urlencoded')) throw new HttpError(415, 'Send a form')
  const { name } = await parseBody<{ name: string }>()
  useLogger().debug('Signed in')
  useResponse().setCookie('session', name, SESSION).setStatus(303).setHeader('location', '/me')
})
app.post('/logout', () => void useResponse().setCookie('session', '', { ...SESSION, maxAge: 0 }))
app.get('/me', () => ({ name: useUser().require(), role: current().get(role) }))
app.post('/reviews', async () => ({ by: useUser().require(), ...(await useBody().parseBody<object>()) }))
app.get('/orders', () => useResponse().sendError(new HttpError(503, 'Closed today'), current()))
app.get('/broken', () => {
  throw new Error('Out of order')
})
app.get('/assets/*', () =>
  serveFile(useRouteParams<{ '*': string }>().get('*'), {
    baseDir: 'public',
    cacheControl: { maxAge: '1d' },
  }),
)
app.get('/self-test', () => {
  const run = prepareTestHttpContext({ url: '/me', headers: { cookie: 'session=tester' } })
  return run(() => useUser().require())
})

export function start(port: number) {
  return app.listen(port, '127.0.0.1', () => app.getLogger('[shop]').log(`Up at http://127.0.0.1:${port}`))
}
