// A program for Wooks 0.6. The test runs it as it is, and with its imports changed.
import { attachHook, useEventLogger } from '@wooksjs/event-core'
import {
  BaseHttpResponse,
  createHttpApp,
  createHttpContext,
  EHttpStatusCode,
  HttpError,
  HttpErrorRenderer,
  type TCookieAttributesInput,
  type TWooksErrorBodyExt,
  type TWooksHttpOptions,
  useAccept,
  useAuthorization,
  useCookies,
  useHttpContext,
  useRequest,
  useResponse,
  useRouteParams,
  useSearchParams,
  useSetCacheControl,
  useSetCookies,
  useSetHeaders,
  useStatus,
  type WooksHttp,
} from '@wooksjs/event-http'
import { useBody } from '@wooksjs/http-body'
import { serveFile } from '@wooksjs/http-static'
import type { TWooksHandler } from 'wooks'

interface Product {
  id: string
  name: string
  price: number
}

class ProblemRenderer extends HttpErrorRenderer {
  override render(response: BaseHttpResponse<TWooksErrorBodyExt>): string {
    response.setStatus(response.body?.statusCode ?? 500).header('content-type', 'application/problem+json')
    return JSON.stringify({ title: response.body?.error, detail: response.body?.message })
  }
}

const problem = (error: HttpError) => new BaseHttpResponse(new ProblemRenderer()).setBody(error.body)

const options: TWooksHttpOptions = {
  router: { ignoreCase: true },
  onNotFound: () => problem(new HttpError(404, `Nothing at ${useRequest().url}`)),
}

const SESSION: TCookieAttributesInput = { httpOnly: true, path: '/', sameSite: 'Lax', maxAge: '7d' }

const products = new Map<string, Product>([['1', { id: '1', name: 'Kettle', price: 30 }]])

function useUser() {
  const { init, hook } = useHttpContext<{ user?: { name?: string | null; role?: string } }>().store('user')
  const { isBearer, authRawCredentials } = useAuthorization()
  const role = hook('role')
  return {
    role,
    require(): string {
      const name = init('name', () => (isBearer() ? authRawCredentials() : useCookies().getCookie('session')))
      if (!name) throw new HttpError(EHttpStatusCode.Unauthorized, 'Sign in first')
      role.value = name === 'admin' ? 'staff' : 'customer'
      return name
    },
  }
}

function useLocation() {
  const { setHeader, headers } = useSetHeaders()
  return attachHook(
    {},
    { get: () => headers().location as string, set: (to: string | number) => setHeader('location', to) },
  )
}

function forStaff<Result>(handler: TWooksHandler<Result>): TWooksHandler<Result> {
  return () => {
    useUser().require()
    if (useUser().role.value !== 'staff') throw new HttpError(403, 'Staff only')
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
    const { below = 'Infinity' } = useSearchParams().urlSearchParams().toJson<{ below?: string }>()
    const found = [...products.values()].filter(({ price }) => price < Number(below))
    useSetCacheControl().setCacheControl({ public: true, maxAge: '5m' })
    if (useAccept().acceptsJson()) return found
    return new BaseHttpResponse<string>()
      .setContentType('text/csv')
      .setBody(found.map(({ name }) => name).join('\n'))
  })
  app.post(
    '/products',
    forStaff(async () => {
      const added = { ...(await useBody().parseBody<Omit<Product, 'id'>>()), id: `${products.size + 1}` }
      products.set(added.id, added)
      useLocation().value = getPath({ id: added.id })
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
  const { isUrlencoded, parseBody } = useBody()
  if (!isUrlencoded()) throw new HttpError(415, 'Send a form')
  const { name } = await parseBody<{ name: string }>()
  useEventLogger('login').debug('Signed in')
  useSetCookies().setCookie('session', name, SESSION)
  useResponse().status(303)
  useLocation().value = '/me'
})
app.post('/logout', () => void useSetCookies().setCookie('session', '', { ...SESSION, maxAge: 0 }))
app.get('/me', () => ({
  name: useUser().require(),
  role: useUser().role.value,
  hasStatus: useStatus().isDefined,
}))
app.post('/reviews', async () => ({ by: useUser().require(), ...(await useBody().parseBody<object>()) }))
app.get('/orders', () => problem(new HttpError(503, 'Closed today')))
app.get('/broken', () => {
  throw new Error('Out of order')
})
app.get('/assets/*', () =>
  serveFile(useRouteParams<{ '*': string }>().get('*'), {
    baseDir: 'public',
    cacheControl: { maxAge: '1d' },
  }),
)
app.get('/self-test', async () => {
  const [{ IncomingMessage, ServerResponse }, { Socket }] = [
    await import('node:http'),
    await import('node:net'),
  ]
  const req = Object.assign(new IncomingMessage(new Socket()), {
    url: '/me',
    headers: { cookie: 'session=tester' },
  })
  const run = createHttpContext({ req, res: new ServerResponse(req) }, {})
  return run(() => useUser().require())
})

export function start(port: number) {
  return app.listen(port, '127.0.0.1', () => app.getLogger('[shop]').log(`Up at http://127.0.0.1:${port}`))
}
