import 'sample:undici'
import { useBody, useRequest } from 'ambit-http'
import { Request, Response } from 'undici'
import { app } from './given.js'

const missing = () =>
  new Response('Not here', {
    status: 404,
    headers: [
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ],
  })

app.get('/undici/returned', missing)
app.get('/undici/thrown', () => {
  throw missing()
})
app.post('/undici/inner', async () => ({ url: useRequest().url, body: await useBody().parseBody() }))
app.get('/undici/request', () =>
  app.fetch(
    new Request('http://localhost/undici/inner?a=1', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{"name":"Zoë"}',
    }),
  ),
)
