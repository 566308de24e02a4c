// On a Worker without `nodejs_compat`, Web Crypto and fflate stand in for the runtime's own.
import { createHmac } from 'node:crypto'
import { gunzipSync } from 'node:zlib'
import { afterAll, expect, it } from 'vitest'
import { ROOT } from '../../../scripts/runtimes.js'
import { bundleWorker, startWorker } from '../../../scripts/workerd.js'
import { httpSend } from '../../support/http.js'
import { forAll, textOf } from '../../support/property.js'

const contents = `
  import { createHttpApp, useSearchParams } from 'ambit-http'
  import { compress, etag, useSignedCookies } from 'ambit-http/middleware'
  const app = createHttpApp().use(compress({ threshold: 0 })).use(etag())
  app.get('/', async () => {
    const { text, secret } = useSearchParams().jsonSearchParams()
    await useSignedCookies(secret).set('a', text)
    return text
  })
  app.get('/own', () => !!globalThis.process?.getBuiltinModule?.('node:crypto'))
  export default app`

const { code } = await bundleWorker({ contents, resolveDir: ROOT })
const workers = [await startWorker(code), await startWorker(code, { compatibilityFlags: ['nodejs_als'] })]
afterAll(() => Promise.all(workers.map((worker) => worker.stop())))

it('gives the same tags, signatures and text either way', async () => {
  expect(await Promise.all(workers.map(async ({ url }) => (await httpSend(url, '/own')).text()))).toEqual([
    'true',
    'false',
  ])
  const text = textOf(['a', 'é', ';', '世', 'x'.repeat(100)])
  await forAll(
    [text, text.filter(Boolean)],
    async (value, secret) => {
      const [own, fallback] = await Promise.all(
        workers.map(async ({ url }) => {
          const response = await httpSend(url, `/?${new URLSearchParams({ text: value, secret })}`, {
            headers: { 'accept-encoding': 'gzip' },
          })
          return [
            response.headers.get('etag'),
            response.headers.get('set-cookie'),
            String(gunzipSync(await response.arrayBuffer())),
          ]
        }),
      )
      const signature = createHmac('sha256', secret).update(`v1;a;;${value}`).digest('base64url')
      expect(own).toEqual([
        expect.stringMatching(/^W\/"/),
        expect.stringContaining(`a=v1..${signature}.`),
        value,
      ])
      expect(fallback).toEqual(own)
    },
    50,
  )
})
