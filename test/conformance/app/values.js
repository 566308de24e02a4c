import { eventStream, html, useResponse } from 'ambit-http'
import { useSignedCookies } from 'ambit-http/middleware'
import { query } from './notes.js'

// What a library with classes of its own gives: nothing here extends the runtime's.
class OtherResponse {
  status = 404
  headers = [
    ['X-Other', 'yes'],
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ]
  body = new Response('other').body
  arrayBuffer() {}
}

class OtherBlob {
  size = 5
  type = 'text/csv'
  stream = () => new Response('a,b,c').body
  arrayBuffer() {}
}

const events = async function* (...items) {
  yield* items
}

const VALUES = {
  response: () => new OtherResponse(),
  thrown: () => Promise.reject(new OtherResponse()),
  blob: () => new OtherBlob(),
  lookalike: () => ({ status: 404, headers: {}, body: 'data' }),
  bare: () => new Response('hi'),
  bareBytes: () => new Response(new Uint8Array([1, 2])),
  params: () => new URLSearchParams({ a: 'b c' }),
  form() {
    const form = new FormData()
    form.set('title', 'é')
    form.set('file', new File(['content'], 'a.txt'))
    return form
  },
  *generator() {
    yield 'a'
    yield new Uint8Array([98])
  },
  instance: () => ({ empty: new (class {})(), date: new Date(0), list: [], text: '{}' }),
  html: () =>
    html`<p title="${query('text')}">${[1, null, html`<b>${query('text')}</b>`, false, html.raw('<br>')]}</p>`,
  htmlBody: () => useResponse().setStatus(202).setBody(html`<p>`),
  nullEvent: () => eventStream(events({ data: 'a', id: null, event: null, retry: null })),
}

const MUTE = {
  Map: () => new Map([['a', 1]]),
  Set: () => new Set([1]),
  nestedMap: () => ({ list: [{ map: new Map([['a', 1]]) }] }),
  unawaited: () => ({ user: Promise.resolve(1) }),
  nestedError: () => ({ error: new Error('lost') }),
  RegExp: () => /a/,
  iterator: () => [1].values(),
  cookie: () => useResponse().setCookie('a', { id: 1 }),
  signed: () => useSignedCookies('secret').set('a', { id: 1 }),
  redirect: () => useResponse().redirect(undefined),
  header: () => useResponse().setHeader('x-a', Number.NaN),
  markup: () => html`${{ id: 1 }}`,
}

const MUTE_EVENTS = {
  text: 'hello',
  data: { data: new Map([['a', 1]]) },
  id: { id: {}, data: 1 },
  fields: { message: 'a' },
}

export function addValues(app) {
  app.get('/other/:kind', ({ params }) => VALUES[params.kind]())
  app.get('/mute/:kind', ({ params }) => MUTE[params.kind]())
  app.get('/mute-event/:kind', ({ params }) => eventStream(events(MUTE_EVENTS[params.kind])))
  app.get(
    '/required-attributes',
    () => void useResponse().setCookie(query('name'), '', JSON.parse(query('attrs'))),
  )
}
