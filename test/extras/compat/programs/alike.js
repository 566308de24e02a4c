// Programs that both releases of Wooks run. `w` is a framework's exports: see `kit`.
import { Readable } from 'node:stream'
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { withoutFileDetails } from '../observe.js'
import { askForFiles, get, multipart, post, queryOf, setters, statuses } from './parts.js'

const JSON_TYPE = 'application/json'

export const alike = {
  'routes each method'(w) {
    const app = w.app()
    const verbs = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options']
    for (const verb of verbs) app[verb]('/verb', () => verb)
    app.all('/all', () => w.useRequest().method)
    app.on('PURGE', 'cache', () => 'purged')
    const requests = verbs.flatMap((verb) =>
      ['/verb', '/all'].map((path) => [path, { method: verb.toUpperCase() }]),
    )
    return w.ask(app, ...requests, ['/cache', { method: 'PURGE' }], '/missing')
  },

  'reads parameters'(w) {
    const app = w.app()
    const patterns = [
      '/a/:id',
      '/b/:from-:to',
      '/c/:id(\\d+)',
      '/d/:t/:t',
      '/e/*',
      '/f/*.js',
      '/g/*/h/*',
      '/i/:x?/:y?',
      '/j\\:k',
      '/l/*(\\d+)',
      '/m/*?',
    ]
    for (const pattern of patterns)
      app.get(pattern, () => [w.useRouteParams().params, w.useRouteParams().get('id')])
    const paths =
      '/a/x%20y /a/x/ /b/1-2 /c/7 /c/x /d/1/2 /e/x/y?q /f/x/y.js /g/1/h/2 /i /i/1 /i/1/2 /j:k /l/5 /l/x /m /m/x/y /A/x'
    return w.ask(app, ...paths.split(' '))
  },

  'builds paths'(w) {
    const app = w.app()
    const pathOf = (pattern, params) => app.get(pattern, () => '').getPath(params)
    return [
      pathOf('/a'),
      pathOf('/b/:id', { id: '7' }),
      pathOf('/c/:t/:t', { t: ['1', '2'] }),
      pathOf('/d/*', { '*': 'x' }),
    ]
  },

  'takes the router’s options'(w) {
    const app = w.app({ router: { ignoreCase: true, ignoreTrailingSlash: true, cacheLimit: 10 } })
    app.get('/Users/:name', () => w.useRouteParams().params)
    return w.ask(app, '/users/Ada/', '/USERS/Ada')
  },

  'hands over along a chain'(w) {
    const app = w.app()
    app.get('/', async () => {
      if (!w.useHeaders().first) throw new w.HttpError(401)
      return 'first'
    })
    app.get('/', () => {
      if (!w.useHeaders().second) throw new w.HttpError(403, 'Neither')
      return 'second'
    })
    return w.ask(app, get({ first: '1' }), get({ second: '1' }), '/')
  },

  'sends each kind of value'(w) {
    const values = ['text', 0, false, { a: [1] }, [], new Date(0), undefined]
    return w.handle(() => values[w.useRouteParams().get('*')], ...values.map((_, index) => `/${index}`))
  },

  'sends bytes, a stream and a Response'(w) {
    const values = {
      bytes: () => Buffer.from('bytes'),
      stream: () => Readable.from(['a', 'b']),
      response: () => new Response('made', { status: 203, headers: { 'content-length': '4' } }),
    }
    const handler = () => {
      setters(w).setContentType('text/plain;charset=UTF-8')
      return values[w.useRouteParams().get('*')]()
    }
    return w.handle(handler, '/bytes', '/stream', '/response')
  },

  'sends errors'(w) {
    const errors = {
      bare: () => new w.HttpError(w.EHttpStatusCode.Gone),
      text: () => new w.HttpError(400, 'Too "short"'),
      fields: () => new w.HttpError(409, { statusCode: 409, message: 'Taken', field: 'name' }),
      unexpected: () => new Error('Broken'),
      default: () => new w.HttpError(),
    }
    const handler = () => {
      setters(w).setHeader('x-before', 'kept')
      const error = errors[w.useRouteParams().get('*')]()
      if (w.useRequest().method === 'GET') throw error
      return error
    }
    const paths = Object.keys(errors).map((name) => `/${name}`)
    return w.handle(handler, ...paths, ...paths.map((path) => [path, { method: 'POST' }]))
  },

  'describes an HttpError'(w) {
    const error = new w.HttpError(404, 'Lost')
    return [error instanceof Error, error.name, error.message, error.body]
  },

  'calls onNotFound'(w) {
    return w.ask(w.app({ onNotFound: () => new w.HttpError(404, `No ${w.useRequest().url}`) }), '/x?y')
  },

  'reads the request, also through a spread'(w) {
    const handler = async () => {
      const copy = { ...w.useRequest() }
      const { url, method, headers, reqId, getIp, getIpList, isCompressed, rawBody } = copy
      const raw = copy.raw ?? copy.rawRequest
      const id = [reqId() === w.useEventId().getId(), /^[\da-f-]{36}$/.test(reqId())]
      const client = [getIp(), getIp({ trustProxy: true }), getIpList()]
      return [
        url,
        method,
        raw.method,
        headers['x-a'],
        w.useHeaders()['x-a'],
        id,
        client,
        isCompressed(),
        `${await rawBody()}`,
      ]
    }
    const headers = { 'X-A': 'b', 'x-forwarded-for': '192.0.2.1, 192.0.2.2' }
    return w.handle(handler, get(headers, '/a?b=1'), post('text/plain', 'sent', headers))
  },

  'changes a request’s limits'(w) {
    return w.handle(() => {
      const request = w.useRequest()
      const read = () => [request.getMaxCompressed(), request.getMaxInflated(), request.getReadTimeoutMs()]
      const before = read()
      request.setMaxCompressed(1)
      request.setMaxInflated(2)
      request.setReadTimeoutMs(3)
      return [before, read()]
    })
  },

  'refuses a body that is too large, broken or in an unknown encoding'(w) {
    const handler = () => {
      w.useRequest().setMaxInflated(20)
      return w.useBody().parseBody()
    }
    const refused = [
      post('text/plain', 'x'.repeat(21)),
      post(JSON_TYPE, '{'),
      post(JSON_TYPE, '{"__proto__":1}'),
    ]
    return statuses(w.handle(handler, ...refused, post('text/plain', 'x', { 'content-encoding': 'rot13' })))
  },

  'parses bodies'(w) {
    const encoded = Object.entries({ gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync })
    return w.handle(
      async () => [
        await w.useBody().parseBody(),
        (await w.useBody().rawBody()).toString('base64'),
        w.useRequest().isCompressed(),
      ],
      post(JSON_TYPE, '{"a":[1,"é"]}'),
      post('text/plain', 'plain'),
      post('application/octet-stream', 'bytes'),
      post('application/x-www-form-urlencoded', 'a=1+2&b[]=3&b[]=4'),
      multipart(['name="a"', 'one'], [`name="b"\r\nContent-Type: ${JSON_TYPE}`, '{"c":1}']),
      ...encoded.map(([name, encode]) => post(JSON_TYPE, encode('[1]'), { 'content-encoding': name })),
    )
  },

  'reads the query'(w) {
    return w.handle(
      () => [queryOf(w), new w.WooksURLSearchParams('a=1&b[]=2').toJson()],
      '/',
      '/?a=x+y&b[]=1&b[]=2&c',
    )
  },

  'reads cookies'(w) {
    return w.handle(() => ['a', 'b', 'c'].map(w.useCookies().getCookie), '/', get({ cookie: 'a=1; b=x%20y' }))
  },

  'sets headers'(w) {
    return w.handle(() => {
      const reply = setters(w)
      reply.setStatus(202)
      reply.setHeader('x-number', 7)
      reply.setContentType('text/csv')
      reply.enableCors()
      reply.setAge('2h 15m')
      reply.setExpires('2030-01-02T03:04:05Z')
      reply.setPragmaNoCache()
      reply.setCacheControl({
        public: true,
        noCache: 'etag',
        maxAge: '1h 30m',
        sMaxage: '1d',
        noStore: false,
      })
      return JSON.stringify([reply.getHeader('x-number'), reply.headers()])
    })
  },

  'sets cookies'(w) {
    return w.handle(() => {
      const reply = setters(w)
      reply.setCookie('cleared', '1')
      reply.clearCookies()
      reply.setCookie('removed', '1')
      reply.removeCookie('removed')
      reply.setCookie('twice', '1')
      reply.setCookie('twice', 'a b;c')
      const scope = { domain: 'app.example', path: '/a', secure: true, httpOnly: true, sameSite: true }
      reply.setCookie('full', 'x', { expires: new Date(1e12), maxAge: '7d', ...scope })
      return reply.getCookie('twice')
    })
  },

  'hands out the raw response'(w) {
    const handler = () => {
      const passthrough = w.useRequest().url === '/passthrough'
      const raw = setters(w).getRawRes(passthrough)
      raw.setHeader('x-raw', '1')
      if (!passthrough) raw.writeHead(207).end('raw')
      return 'returned'
    }
    return w.handle(handler, '/', '/passthrough')
  },

  async 'serves files'(w) {
    const files = {
      'public/a.txt': '0123456789',
      'public/docs/index.html': '<p>Docs',
      'public/logo.png': 'png',
    }
    const options = {
      index: 'index.html',
      headers: { 'x-file': '1' },
      cacheControl: { maxAge: '1h' },
      expires: 1e12,
      pragmaNoCache: true,
      allowDotDot: false,
    }
    const requests = ['/a.txt', '/logo.png', '/docs/', '/none', get({ range: 'bytes=2-4' }, '/a.txt')]
    const replies = await askForFiles(w, files, options, ...requests)
    const others = [
      get({ 'if-modified-since': new Date(2e12).toUTCString() }, '/a.txt'),
      get({ range: 'bytes=50-' }, '/a.txt'),
      ['/a.txt', { method: 'HEAD' }],
      '/docs/',
    ]
    return [
      replies.map(withoutFileDetails),
      await statuses(askForFiles(w, files, { listDirectory: true }, ...others)),
    ]
  },

  'has the same constants'(w) {
    const { maxCompressed, maxInflated, maxRatio, readTimeoutMs } = w.DEFAULT_LIMITS
    const phrases = Object.entries(w.httpStatusCodes).filter(([code]) => !/101|302|306/.test(code))
    const codes = Object.entries(w.EHttpStatusCode).filter(
      ([, code]) => typeof code === 'number' && code !== 306,
    )
    return [
      maxCompressed,
      maxInflated,
      maxRatio,
      readTimeoutMs,
      phrases,
      codes,
      w.renderCacheControl({ private: true, maxAge: '1m' }),
    ]
  },

  async 'shares a router'(w) {
    const wooks = new w.Wooks({ logger: w.quiet, router: { ignoreCase: true } })
    const first = w.createHttpApp({}, wooks)
    const second = w.createHttpApp({}, first)
    wooks.on('GET', '/wooks', () => 'wooks')
    first.get('/first', () => 'first')
    second.getWooks().on('GET', '/second', () => 'second')
    const replies = await w.ask(second, '/WOOKS', '/first', '/second')
    await second.close()
    return [replies, second.getWooks() === wooks, wooks instanceof w.Wooks]
  },

  'keeps a global router'(w) {
    w.clearGlobalWooks()
    const first = w.getGlobalWooks(w.quiet)
    const kept = [w.getGlobalWooks() === first, first.getLogger('topic') === w.quiet]
    w.clearGlobalWooks()
    return [kept, w.getGlobalWooks() === first]
  },

  'gives the logger'(w) {
    const lines = []
    const logger = { ...w.quiet, log: (...args) => lines.push(args) }
    w.app({ logger }).getLogger('app').log('up', 1)
    w.createHttpApp({}, new w.Wooks({ logger })).getLogger('shared').log('up', 2)
    return lines
  },

  async 'is a class to extend'(w) {
    class Versioned extends w.WooksHttp {
      get(path, handler) {
        return super.get(`/v1${path}`, handler)
      }
    }
    const app = new Versioned({}, new w.Wooks({ logger: w.quiet }))
    app.get('/a', () => 'a')
    const replies = await w.ask(app, '/v1/a', '/a')
    await app.close()
    return [
      replies,
      [app, w.app(), {}].map((value) => [value instanceof w.WooksHttp, value instanceof Versioned]),
    ]
  },
}
