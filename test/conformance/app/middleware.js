import { HttpError, useResponse } from 'ambit-http'
import { accessLog, compress, cors, csrf, etag, useSignedCookies } from 'ambit-http/middleware'
import { note, query, sleep } from './notes.js'

export function addMiddleware(app) {
  for (const name of ['a', 'b']) {
    app.use('/order/*', async (next) => {
      note(`${name} in`)
      try {
        await next()
      } catch (error) {
        note(`${name} saw ${error.body.statusCode}`)
      }
      note(`${name} out`)
    })
  }
  app.get('/order/ok', () => 'inner')
  app.get('/wrapped', { use: async (next) => ({ data: await next() }) }, async () => 'inner')

  app.use(
    '/cors/*',
    cors({ origin: ['https://app.example'], credentials: true, exposeHeaders: ['x-total'], maxAge: '1h' }),
  )
  app.put('/cors/thing', () => new HttpError(401))
  app.get('/cors-open', { use: cors() }, () => 'open')
  app.all('/csrf', { use: csrf({ origins: ['https://friend.example'] }) }, () => 'changed')

  app.use('/squeezed/*', etag())
  app.use('/squeezed/*', compress())
  app.get('/squeezed/text', () => 'a'.repeat(Number(query('length'))))
  app.get('/squeezed/binary', () => new Uint8Array(5000))
  app.get('/squeezed/stream', async function* () {
    yield 'first'
    await sleep(300)
    yield 'last'
  })
  app.use('/squeezed/stream', (next) => {
    useResponse().setContentType('text/plain')
    return next()
  })

  app.use(
    '/logged/*',
    accessLog({
      write: ({ method, path, status, durationMs }) => note([method, path, status, durationMs >= 0]),
    }),
  )

  const signed = () => useSignedCookies(query('keys').split(','))
  app.get('/signed/set', () => signed().set('user', 'ada; é', { maxAge: Number(query('maxAge') ?? 60) }))
  app.get('/signed/get/:name', async ({ params }) => [await signed().get(params.name)])
}
