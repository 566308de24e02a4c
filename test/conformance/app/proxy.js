import { useResponse, useRuntime } from 'ambit-http'
import { useProxy } from 'ambit-http/proxy'
import { query } from './notes.js'

const OPTIONS = {
  cookies: {
    reqCookies: { allow: '*', block: ['secret'], overwrite: { added: 'x;y' } },
    resCookies: { allow: [/^[ab]$/] },
  },
  headers: {
    method: 'PUT',
    reqHeaders: { allow: ['Authorization', /^x-/], block: ['X-Blocked'], overwrite: { 'X-Added': '1' } },
    resHeaders: { overwrite: (headers) => ({ ...headers, 'x-changed': 'yes' }) },
  },
  impatient: { timeoutMs: 200 },
}

export function addProxy(app) {
  const upstream = (path) => `${useRuntime().env.UPSTREAM}/${path}`
  app.all('/proxy/*', ({ params }) => useProxy()(upstream(params['*']), OPTIONS[query('options')]))
  app.get('/proxy-port/:port(\\d+)', ({ params }) => useProxy()(`http://127.0.0.1:${params.port}/`))
  app.get('/fetched/*', ({ params }) => {
    useResponse().setHeader('x-own', 'yes')
    return fetch(upstream(params['*']))
  })
}
