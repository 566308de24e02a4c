import fc from 'fast-check'
import { expect, it, onTestFinished } from 'vitest'
import { app } from '../conformance/app/app.js'
import { httpSend } from '../support/http.js'
import { forAll, textOf } from '../support/property.js'

const ascii = (text) => text.replace(/[^!-~]|#/g, '')

const STARTS = [
  '/r/users/',
  '/r/static/',
  '/query?',
  '/cookie?name=a&',
  '/auth?',
  '/accept?',
  '/body/parsed?',
  '/value/unicode?',
  '/value/bytes?',
  '/value/blob?',
  '/status/205?',
  '/status/304?',
  '/set/cookies?',
  '/set/redirect?to=',
  '/error/conflict?',
  '/response/merged?',
  '/guarded/',
  '/fn/',
  '/',
]
const target = fc
  .tuple(
    fc.constantFrom(...STARTS),
    textOf(['a', '/', '.', '..', '%2e', '%2F', '%', '%C3%A9', '\\', '?', '&', '=', "'", '"'], 6),
  )
  .map(([start, rest]) => start + ascii(rest))
const headers = fc.record(
  {
    accept: fc.constantFrom('text/html', 'text/plain', '*/*;q=0'),
    cookie: textOf(['a=', ';', '%', '"', 'b']).map(ascii),
    authorization: fc.constantFrom('Bearer x', 'Basic YTpi'),
    'content-type': fc.constantFrom('application/json', 'application/x-www-form-urlencoded'),
    'content-encoding': fc.constantFrom('identity', 'gzip', 'x'),
  },
  { requiredKeys: [] },
)

async function observe(response) {
  const fields = [...response.headers].filter(
    ([name]) => !/^(date|connection|keep-alive|transfer-encoding)$/.test(name),
  )
  return [response.status, fields, await response.text()]
}

it('answers on the short path as app.fetch does', async () => {
  const { url, close } = await app.listen(0, '127.0.0.1')
  onTestFinished(close)
  const method = fc.constantFrom('GET', 'GET', 'HEAD', 'POST', 'DELETE', 'OPTIONS')
  await forAll(
    [method, target, headers, fc.oneof(fc.json(), fc.string())],
    async (method, path, headers, text) => {
      const init = {
        method,
        headers: { ...headers },
        body: method === 'POST' ? Buffer.from(text) : undefined,
      }
      const expected = await observe(await app.fetch(new Request(url + path, init)))
      expect(await observe(await httpSend(url, path, init))).toEqual(expected)
      expect(expected[0]).toBeLessThan(500)
    },
    600,
  )
})
