import {
  cached,
  current,
  useAccept,
  useAuthorization,
  useCookies,
  useEventId,
  useHeaders,
  useRequest,
  useResponse,
  useRuntime,
  useSearchParams,
} from 'ambit-http'
import { useHttpContext, useResponse as useLegacyResponse } from 'ambit-http/compat'
import { note, query, sleep } from './notes.js'

const who = cached((ctx) => ctx.header('X-Who'))

export function addRequests(app) {
  app.all('/request', () => {
    const { method, url, headers, rawRequest, raw, reqId, isCompressed } = useRequest()
    const { pathname, search } = new URL(rawRequest.url)
    return {
      method,
      url,
      header: headers['x-thing'],
      sameHeaders: headers === useHeaders(),
      isRequest: rawRequest instanceof Request && raw === rawRequest,
      rawUrl: pathname + search,
      rawHeader: rawRequest.headers.get('x-thing'),
      id: reqId() === useEventId().getId() && reqId(),
      compressed: isCompressed(),
    }
  })
  app.get('/ip', () => {
    const { getIp, getIpList } = useRequest()
    return {
      peer: getIp(),
      first: getIp({ trustProxy: true }),
      one: getIp({ trustProxy: 1 }),
      list: getIpList(),
    }
  })
  app.get('/query', () => {
    const { urlSearchParams, jsonSearchParams, rawSearchParams } = useSearchParams()
    const json = jsonSearchParams()
    return {
      a: urlSearchParams().get('a'),
      entries: Object.entries(json),
      bare: !Object.getPrototypeOf(json),
      raw: rawSearchParams(),
    }
  })
  app.get('/cookie', () => ({ value: useCookies().getCookie(query('name')), raw: useCookies().rawCookies }))
  app.get('/auth', () => {
    const { authorization, authType, credentials, isBearer, isBasic, basicCredentials } = useAuthorization()
    return {
      authorization,
      type: authType(),
      credentials: credentials(),
      bearer: isBearer(),
      basic: isBasic(),
      user: basicCredentials(),
    }
  })
  app.get('/accept', () => {
    const { acceptsJson, acceptsHtml, acceptsXml, acceptsText, accepts } = useAccept()
    return [acceptsJson(), acceptsHtml(), acceptsXml(), acceptsText(), accepts('image/png')]
  })
  app.get('/runtime', () => {
    const { name, env, waitUntil } = useRuntime()
    waitUntil(sleep(50).then(() => note(`later ${useRequest().getIp()}`)))
    waitUntil(Promise.reject(new Error('background')))
    return { name, greeting: env.GREETING }
  })
  app.get('/timer', () => {
    setTimeout(() => note([useRequest().url, useCookies().getCookie('a')]), 30)
    // A Worker ends with its reply unless it is told to wait.
    if (useRuntime().name === 'workerd') useRuntime().waitUntil(sleep(100))
  })
  app.get('/own/:n', async ({ params }) => {
    const before = current().get(who)
    await sleep((params.n * 7) % 23)
    const inTimer = await new Promise((resolve) => setTimeout(() => resolve(useCookies().getCookie('n')), 1))
    useResponse().setCookie('n', params.n)
    return [params.n, before, current().get(who), inTimer]
  })

  app.get('/nested/inner', () => {
    useResponse().setCookie('inner', '1')
    return {
      headers: useHeaders(),
      ip: useRequest().getIp(),
      greeting: useRuntime().env.GREETING,
      id: useEventId().getId(),
    }
  })
  app.get('/nested/outer', async () => {
    const inner = await app.request('/nested/inner', { headers: { 'accept-language': 'own' } })
    return {
      inner: await inner.json(),
      ip: useRequest().getIp(),
      id: useEventId().getId(),
      miss: await app.request('/nowhere'),
    }
  })
  app.get('/nested/returned', () => app.fetch(new Request('http://localhost/nested/inner')))

  app.get('/compat', async () => {
    const { restoreCtx, clearCtx, store } = useHttpContext()
    store('user').value = 'ada'
    await sleep(1)
    clearCtx()
    restoreCtx()
    const { status, hasResponded } = useLegacyResponse()
    status(202)
    return [status(), status.value, hasResponded(), useHttpContext().store('user').value]
  })
}
