import {
  createHttpApp,
  HttpError,
  useBody,
  useHeaders,
  useRequest,
  useResponse,
  useRouteParams,
} from 'ambit-http'

const PATTERNS = [
  'r/no-slash',
  '/r/привет/世界',
  '/r/a\\:b|c',
  '/r/users/:id',
  '/r/users/me',
  '/r/range/:from-:to',
  '/r/files/:name.json',
  '/r/digits/*',
  '/r/digits/:word',
  '/r/digits/:id(\\d+)',
  '/r/posts/:year?/:month?',
  '/r/static/*',
  '/r/assets/*.js',
  '/r/a/*/b',
  '/r/tags/:t/:t',
  '/r/two/*/and/*',
  '/t/:team/admin/users',
]

const deny = () => {
  throw new HttpError(401, 'Guarded')
}

export function addRouting(app) {
  for (const pattern of PATTERNS) app.get(pattern, () => ({ pattern, params: useRouteParams().params }))
  app.get('/public', () => 'public')
  app.get('/admin', () => 'SECRET')
  app.use('/guarded/*', deny)
  app.use('/t/*/admin/*', deny)
  app.get('/guarded', () => 'SECRET')
  app.get('/guarded/:page', () => 'SECRET')
  app.all('/any', () => useRequest().method)
  app.all('/any-raw', () => useRequest().rawRequest.method)
  app.post('/only-post', () => 'posted')
  app.get('/late', () => void app.get('/added-later/:id', ({ params }) => params.id))
  app.get('//:rest', () => useRequest().url)

  app.get('/chain', () => {
    if (!useHeaders()['x-first']) throw new HttpError(401, 'first')
    return 'first'
  })
  app.get('/chain', async () => (useHeaders()['x-second'] ? 'second' : new HttpError(403, 'last')))
  app.post('/chain', { requestLimits: { maxInflated: 4 } }, () => useBody().parseBody())
  app.post('/chain', () => 'second')

  const inner = createHttpApp({ onNotFound: () => 'inner miss', requestLimits: { maxInflated: 4 } })
  inner.use((next) => {
    useResponse().setHeader('x-inner', 'yes')
    return next()
  })
  app.mount('/orgs/:org', inner)
  inner.get('/', ({ params }) => params)
  inner.post('/items/:id', async ({ params }) => ({ ...params, body: await useBody().parseBody() }))

  app.mount('/fn', async (request) => {
    const { pathname, search } = new URL(request.url)
    if (pathname === '/unread') return new Response('unread')
    try {
      const encoding = request.headers.get('content-encoding')
      return Response.json({ path: pathname + search, encoding, body: await request.text() })
    } catch {
      return new Response('its own error', { status: 500 })
    }
  })
}
