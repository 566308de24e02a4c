import { runInNewContext } from 'node:vm'
import * as ponyfill from '@whatwg-node/fetch'
import { createHttpApp, html, useBody, useRequest, useResponse } from 'ambit-http'
import * as undici from 'undici'
import { describe, expect, it } from 'vitest'

const answer = (handler, init, use = []) => {
  const app = createHttpApp({ onError() {} })
  app.all('/', { use }, handler)
  return app.request('/', init)
}

describe.each([
  ['undici', undici],
  ['@whatwg-node/fetch', ponyfill],
])('the classes of %s', (_name, make) => {
  const headers = () => [
    ['X-A', '1'],
    ['Set-Cookie', 'a=1'],
    ['Set-Cookie', 'b=2'],
  ]

  it('give a Response whose cookies count as set when it is returned', async () => {
    const later = async (next) => void useResponse().setCookie('b', (await next()) && 'later')
    const response = await answer(
      () => new make.Response('gone', { status: 410, headers: headers() }),
      {},
      later,
    )
    expect([
      response.status,
      response.headers.get('x-a'),
      response.headers.getSetCookie(),
      await response.text(),
    ]).toEqual([410, '1', ['a=1', 'b=later'], 'gone'])
  })

  it('give a Request that app.fetch and app.request take, also in a handler', async () => {
    const app = createHttpApp()
    app.put('/inner', async () => [await useBody().parseBody(), useRequest().rawRequest instanceof Request])
    const request = () =>
      new make.Request('http://localhost/inner', {
        method: 'PUT',
        headers: { 'Content-Type': 'application/json' },
        body: '7',
      })
    app.get('/outer', () => app.fetch(request()))
    for (const response of [app.fetch(request()), app.request(request()), app.request('/outer')]) {
      expect(await (await response).json()).toEqual([7, true])
    }
  })
})

it('sends the FormData of undici', async () => {
  const form = new undici.FormData()
  form.set('file', new File(['content'], 'a.txt'))
  expect(await (await (await answer(() => form)).formData()).get('file').text()).toBe('content')
})

it('sends a Blob, a File and a stream of @whatwg-node/fetch', async () => {
  for (const blob of [
    new ponyfill.Blob(['é'], { type: 'a/b' }),
    new ponyfill.File(['é'], 'f', { type: 'a/b' }),
  ]) {
    const response = await answer(() => blob)
    expect([
      response.headers.get('content-type'),
      response.headers.get('content-length'),
      await response.text(),
    ]).toEqual(['a/b', '2', 'é'])
  }
  expect(await (await answer(() => ponyfill.ReadableStream.from(['a', 'b']))).text()).toBe('ab')
})

it('sends the bytes of another realm, and refuses its Map', async () => {
  for (const code of [
    'new Uint8Array([104, 105])',
    'new Uint8Array([104, 105]).buffer',
    '(function* () { yield new Uint8Array([104, 105]) })()',
  ]) {
    expect(await (await answer(() => runInNewContext(code))).text()).toBe('hi')
  }
  expect((await answer(() => runInNewContext('new Map([[1, 2]])'))).status).toBe(500)
})

it('takes html only as a template tag', () => {
  expect(() => html('<b>')).toThrow('html is a template tag')
  expect(JSON.stringify({ page: html`<p>${new Set(['<', 0, true])}` })).toBe('{"page":"<p>&#60;0true"}')
})
