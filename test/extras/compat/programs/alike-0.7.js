// Programs for Wooks 0.7 and the main entry.
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { get, post, refusal, statuses } from './parts.js'

export const alike = {
  'caches in slots'(w) {
    let computed = 0
    const [user, count] = [w.key('user'), w.cached(() => ++computed)]
    const double = w.cachedBy((n) => [n * 2, ++computed])
    const useTenant = w.defineWook((ctx) => ({ name: w.useHeaders(ctx).tenant, at: ++computed }))
    const handler = async () => {
      const ctx = w.current()
      const unset = [ctx.has(user), (await refusal(() => ctx.get(user))).startsWith('Key "user" is not set')]
      ctx.set(user, 'ada')
      await sleep(1)
      const read = () => [ctx.get(user), ctx.get(count), double(1), double(2, ctx), useTenant()]
      return [unset, read(), read(), w.useHttpContext() === ctx, w.tryGetCurrent() === ctx]
    }
    return w.handle(handler, get({ tenant: 'a' }), get({ tenant: 'b' }))
  },

  async 'runs in a context that was kept'(w) {
    const ctx = w.prepareTestHttpContext({ url: '/kept' })(w.current)
    return [
      w.tryGetCurrent(),
      (await refusal(w.current)) === 'accepted',
      w.run(ctx, () => w.useRequest().url),
    ]
  },

  'gives the logger to a handler'(w) {
    return w.handle(() =>
      [w.useLogger(), w.useLogger(w.current()), w.current().logger].map((logger) => logger === w.quiet),
    )
  },

  async 'prepares a test context'(w) {
    const run = w.prepareTestHttpContext({
      url: '/a?b=1',
      method: 'POST',
      headers: { 'content-type': 'application/json', cookie: 'c=2' },
      params: { id: '7' },
      rawBody: '{"d":3}',
      requestLimits: { maxRatio: 5 },
      defaultHeaders: { 'x-e': '4' },
    })
    return run(async () => {
      const { url, method, getMaxRatio } = w.useRequest()
      const read = [w.useRouteParams().params, w.useCookies().raw, await w.useBody().parseBody()]
      return [
        url,
        method,
        getMaxRatio(),
        read,
        w.useResponse().setStatus(201).status,
        w.useResponse().headers(),
      ]
    })
  },

  'reads Accept and Authorization'(w) {
    const handler = () => {
      const { accept, has } = w.useAccept()
      const { authorization, type, credentials, is, basicCredentials } = w.useAuthorization()
      const types = ['json', 'html', 'xml', 'text', 'image/png'].map((name) => has(name))
      return [
        accept,
        types,
        authorization,
        type(),
        credentials(),
        is('bearer'),
        is('BASIC'),
        basicCredentials(),
      ]
    }
    return w.handle(
      handler,
      get({ accept: '*/*' }),
      get({ accept: 'text/html, application/xml', authorization: 'Bearer a.b' }),
      get({ accept: 'image/png', authorization: `basic ${btoa('ada:secret')}` }),
    )
  },

  'reads the search parameters'(w) {
    return w.handle(() => {
      const { raw, params } = w.useUrlParams()
      params().append('c[]', '2')
      return [raw(), params().get('a'), params().toJson(), params() instanceof w.WooksURLSearchParams]
    }, '/?a=1&b=%C3%A9')
  },

  'tells the type of a body'(w) {
    const names = ['json', 'html', 'xml', 'text', 'binary', 'form-data', 'urlencoded', 'image/png']
    const types =
      'application/json text/html text/xml text/plain application/octet-stream multipart/form-data application/x-www-form-urlencoded image/png'
    return w.handle(
      () => names.filter((name) => w.useBody().is(name)),
      ...types.split(' ').map((type) => post(`${type}; a=b`, 'x')),
    )
  },

  'takes limits from the app, and from a request'(w) {
    const app = w.app({ requestLimits: { maxRatio: 2, maxCompressed: 100 } })
    app.post('/', () => {
      if (w.useHeaders().lenient) w.useRequest().setMaxRatio(1000)
      return w.useBody().parseBody()
    })
    const zipped = (headers) =>
      post('text/plain', gzipSync('x'.repeat(5000)), { 'content-encoding': 'gzip', ...headers })
    return statuses(w.ask(app, zipped(), zipped({ lenient: '1' })))
  },

  'chains on the response'(w) {
    const handler = () => {
      const response = w
        .useResponse()
        .setHeaders({ 'x-a': '1', 'x-b': ['2', '3'], 'x-c': '4' })
        .removeHeader('x-c')
      response.setCookieRaw('raw=1; Path=/').enableCors('https://app.example').setContentType('text/csv')
      response.status = 203
      response.setBody(
        `${[response.status, response.getContentType(), response.responded, response instanceof w.HttpResponse]}`,
      )
      if (w.useRequest().url === '/send') response.send()
      return response
    }
    return w.handle(handler, '/', '/send')
  },

  'sends an error at once'(w) {
    const handler = async () => {
      if (w.useRequest().url === '/later') await sleep(1)
      w.useResponse().setHeader('x-a', '1').sendError(new w.HttpError(403, 'Not yours'), w.current())
      return 'too late'
    }
    return w.handle(handler, '/', '/later')
  },

  async 'renders errors by a class'(w) {
    class Problem extends w.WooksHttpResponse {
      renderError(data, ctx) {
        if (!w.useAccept(ctx).has('application/problem+json')) return super.renderError(data, ctx)
        this._status = data.statusCode
        this._headers['content-type'] = 'application/problem+json'
        this._body = JSON.stringify({ title: data.error })
      }
    }
    const requests = [get({ accept: 'application/problem+json' }), get({ accept: 'application/json' })]
    return [
      await w.ask(w.app({ responseClass: Problem }), ...requests),
      await w.ask(w.app({ responseClass: w.HttpResponse }), get({ accept: 'text/html' })),
    ]
  },

  'starts from default headers'(w) {
    const app = w.app({
      defaultHeaders: w.securityHeaders({ xFrameOptions: false, strictTransportSecurity: 'max-age=9' }),
    })
    app.get('/', () => void w.useResponse().removeHeader('referrer-policy'))
    return w.ask(app, '/', '/missing')
  },
}
