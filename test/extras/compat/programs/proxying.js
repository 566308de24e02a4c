// No release of `@wooksjs/http-proxy` installs beside 0.6 or 0.7, so these run on Ambit alone.
import { createServer } from 'node:http'
import { listen } from '../../../support/listen.js'
import { get } from './parts.js'

async function throughProxy(w, options, change = (response) => response) {
  const upstream = await listen(
    createServer(({ headers: { authorization, cookie, referer, 'x-a': a } }, res) => {
      res.writeHead(202, {
        'content-type': 'application/json',
        'set-cookie': ['up=1', 'down=2'],
        'x-up': '1',
      })
      res.end(JSON.stringify({ authorization, cookie, referer, a }))
    }),
  )
  const lines = []
  const app = w.app({ logger: { ...w.quiet, info: (line) => lines.push(line.replace(upstream, '')) } })
  app.get('/', async () => change(await w.useProxy()(`${upstream}/to?token=1`, options)))
  const [reply] = await w.ask(
    app,
    get({ authorization: 'Bearer t', cookie: 'a=1; b=2', referer: 'r', 'x-a': '1' }),
  )
  return { ...reply, lines }
}

export const proxying = [
  {
    topic: 'The proxy’s headers',
    async program(w) {
      const filters = [
        undefined,
        { block: ['referer'] },
        { allow: '*', block: ['referer'] },
        { allow: [/^x-/, 'authorization'] },
      ]
      const replies = await Promise.all(filters.map((reqHeaders) => throughProxy(w, { reqHeaders })))
      return [replies[0].headers['x-up'], ...replies.map(({ body }) => Object.keys(body).join())]
    },
    ambit: ['1', 'referer,a', 'a', 'authorization,a', 'authorization,a'],
  },
  {
    topic: 'The proxy’s cookies',
    async program(w) {
      const filters = [{ block: ['b', 'down'] }, { allow: '*', block: ['b', 'down'] }]
      const replies = await Promise.all(
        filters.map((filter) => throughProxy(w, { reqCookies: filter, resCookies: filter })),
      )
      return replies.map(({ body, headers }) => [body.cookie, headers['set-cookie']])
    },
    ambit: [
      [undefined, undefined],
      ['a=1', ['up=1']],
    ],
  },
  {
    topic: 'The proxy’s reply',
    async program(w) {
      const { status, headers } = await throughProxy(w, {}, (response) => response.json())
      return [status, headers['x-up']]
    },
    ambit: [200, undefined],
  },
  {
    topic: 'The proxy’s `debug`',
    program: async (w) => (await throughProxy(w, { debug: true })).lines,
    ambit: ['Proxy: GET /to with referer, x-a'],
  },
]
