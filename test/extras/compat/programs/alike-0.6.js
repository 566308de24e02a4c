// Programs for Wooks 0.6 and `/compat`.
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { listen } from '../../../support/listen.js'
import { observe } from '../observe.js'
import { get, post, refusal } from './parts.js'

/** Answers from a server of one's own. */
async function askOwn(w, answer, ...requests) {
  const url = await listen(
    createServer((req, res) => w.createHttpContext({ req, res }, {})(() => answer(req.url))),
  )
  return Promise.all(requests.map((request) => observe(url, ...[request].flat())))
}

export const alike = {
  'keeps fields in a store'(w) {
    const handler = async () => {
      const user = w.useHttpContext().store('user')
      const { init, get, set, has, hook, del, entries, clear } = user
      const seen = [
        user.value,
        has('name'),
        get('name'),
        init('name', () => 'ada'),
        init('name', () => 'bob'),
      ]
      await sleep(1)
      const role = hook('role')
      seen.push(role.isDefined, set('role', 'admin'), role.value, role.isDefined)
      role.value = 'guest'
      del('name')
      seen.push(has('name'), entries(), { ...w.useHttpContext().store('user').value })
      clear()
      seen.push({ ...user.value })
      user.value = { name: 'eve' }
      return [seen, get('name')]
    }
    return w.handle(handler, '/', '/')
  },

  'reaches every store, and the event'(w) {
    return w.handle(async () => {
      const { getCtx, getStore, setStore, store } = w.useAsyncEventContext('HTTP')
      setStore('a', 1)
      getCtx().b = 2
      const { type, req, res } = getCtx().event
      const otherType = await refusal(() => w.useAsyncEventContext('CLI'))
      const event = [
        type,
        req.url,
        res.req === req,
        store('event').get('req') === req,
        otherType === 'accepted',
      ]
      return [getCtx().a, getStore('b'), store('b').value, store('routeParams').get('*'), event]
    }, '/x')
  },

  'reads Accept, Authorization, the query and cookies'(w) {
    const handler = () => {
      const { accept, accepts, acceptsJson, acceptsXml, acceptsText, acceptsHtml } = w.useAccept()
      const { authorization, authType, authRawCredentials, isBasic, isBearer, basicCredentials } =
        w.useAuthorization()
      const { rawSearchParams, urlSearchParams } = w.useSearchParams()
      return [
        [accept, accepts('image/png'), acceptsJson(), acceptsXml(), acceptsText(), acceptsHtml()],
        [authorization, authType(), authRawCredentials(), isBasic(), isBearer(), basicCredentials()],
        [
          rawSearchParams(),
          urlSearchParams().get('a'),
          urlSearchParams().toJson(),
          w.useCookies().rawCookies,
        ],
      ]
    }
    return w.handle(
      handler,
      get({ accept: '*/*' }, '/?a=1'),
      get({ accept: 'text/html, application/xml', authorization: 'Bearer a.b', cookie: 'a=1' }),
      get({ accept: 'image/png', authorization: `basic ${btoa('ada:secret')}` }),
    )
  },

  'tells the type of a body'(w) {
    const names = ['isJson', 'isHtml', 'isXml', 'isText', 'isBinary', 'isFormData', 'isUrlencoded']
    const types =
      'application/json text/html text/xml text/plain application/octet-stream multipart/form-data application/x-www-form-urlencoded image/png'
    return w.handle(
      () => names.filter((name) => w.useBody()[name]()),
      ...types.split(' ').map((type) => post(`${type}; a=b`, 'x')),
    )
  },

  'sets the reply through hooks'(w) {
    return w.handle(() => {
      const [status, header, cookie] = [w.useStatus(), w.useSetHeader('x-a'), w.useSetCookie('id')]
      const before = [status.isDefined, header.isDefined, cookie.value, w.useResponse().hasResponded()]
      status.value = 203
      header.value = '1'
      cookie.attrs = { httpOnly: true }
      cookie.value = '7'
      const own = w.attachHook(
        { kind: 'own' },
        { get: () => header.value, set: (value) => (header.value = value) },
      )
      own.value = '2'
      const { status: call } = w.useResponse()
      const after = [status.isDefined, call(), call.value, header.isDefined, own.value, own.kind]
      return [before, after, cookie.name, cookie.type, cookie.attrs, w.useSetCookies().cookies()]
    })
  },

  'has a logger for the request'(w) {
    const levels = ['error', 'warn', 'log', 'info', 'debug', 'trace']
    return w.handle(() =>
      [w.useEventLogger(), w.useEventLogger('db')].map((logger) =>
        levels.map((level) => typeof logger[level]),
      ),
    )
  },

  'sends a BaseHttpResponse'(w) {
    const handler = async () => {
      w.useSetHeaders().setHeader('x-a', 'outer')
      w.useSetCookies().setCookie('outer', '1')
      const response = new w.BaseHttpResponse().header('x-a', 'own').setHeader('x-b', '2').setStatus(203)
      response.setCookie('own', '2').setCookieRaw('raw=3').enableCors().setContentType('text/csv')
      response.setCacheControl({ noStore: true })
      response.setBody(`${[response.status, response.getHeader('x-b'), response.getContentType()]}`)
      if (w.useRequest().url === '/') return response
      await response.respond()
      return 'too late'
    }
    return w.handle(handler, '/', '/respond')
  },

  'renders a response its own way'(w) {
    class Loud extends w.BaseHttpResponseRenderer {
      render(response) {
        return super.render(response.header('x-loud', '1')).toUpperCase()
      }
    }
    const values = ['text', { a: 'b' }, 7]
    return w.handle(
      () => new w.BaseHttpResponse(new Loud()).setBody(values[w.useRouteParams().get('*')]),
      '/0',
      '/1',
      '/2',
    )
  },

  'answers in a server of one’s own'(w) {
    const { respond, createResponse } = w.createWooksResponder()
    const answer = async (url) => {
      await sleep(1)
      if (url === '/made') return createResponse({ url }).setStatus(202).respond()
      return respond(url === '/' ? w.useRequest().method : new w.HttpError(409, 'Taken'))
    }
    return askOwn(w, answer, '/', '/made', '/error')
  },

  'renders errors its own way'(w) {
    class Branded extends w.HttpErrorRenderer {
      renderHtml(response) {
        return `${super.renderHtml(response).includes('Taken')} ${response.setContentType('text/html').body.statusCode}`
      }

      renderText(response) {
        return `${super.renderText(response).split('\n', 2)} ${response.setContentType('text/plain').body.error}`
      }

      renderJson(response) {
        return `{"wrapped":${super.renderJson(response)}}`
      }
    }
    const { respond } = w.createWooksResponder(new w.BaseHttpResponseRenderer(), new Branded())
    const requests = ['text/html', 'text/plain', 'application/json'].map((accept) => get({ accept }))
    return askOwn(
      w,
      (url) => respond(url === '/' ? new w.HttpError(409, 'Taken') : [1]),
      ...requests,
      '/data',
    )
  },
}
