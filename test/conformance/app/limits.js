import {
  createHttpApp,
  eventStream,
  HttpError,
  useBody,
  useHeaders,
  useRequest,
  useResponse,
} from 'ambit-http'
import { concurrencyLimit, rateLimit, timeout } from 'ambit-http/middleware'
import { upgradeWebSocket } from 'ambit-http/ws'
import { note, notesOf, query, sleep } from './notes.js'

const id = () => useHeaders()['x-id']

/** A middleware of its own for each test, made from the options in its query. */
function perTest(make) {
  const made = new Map()
  return (next) => {
    if (!made.has(id())) made.set(id(), make(JSON.parse(query('options'))))
    return made.get(id())(next)
  }
}

// It polls, since on Workers one request cannot wake another.
async function gate() {
  const name = query('name')
  note(`${name} runs`)
  for (let round = 0; round < 1000 && !notesOf(id()).includes(`${name} opened`); round++) await sleep(10)
  return name
}

const REPLIES = {
  plain: () => 'plain',
  gated: gate,
  refused: () => new HttpError(403),
  thrown() {
    throw new Error('planned')
  },
  rejected: () => Promise.reject(new Error('planned')),
  unsendable: () => Symbol(),
  response: () => new Response('own', { headers: { 'x-own': 'yes' } }),
  async *stream() {
    yield 'first'
    yield await gate()
  },
  async *broken() {
    yield 'first'
    await sleep(20)
    throw new Error('planned')
  },
  raw: () => void useResponse().getRawRes().end('raw'),
  async 'raw-stream'() {
    const res = useResponse().getRawRes()
    res.write('first')
    res.end(await gate())
  },
  events: () =>
    eventStream(
      (async function* () {
        for (;;) yield { data: await sleep(50) }
      })(),
    ),
  socket: () => upgradeWebSocket({}),
  upload: async () => (await useBody().rawBody()).length,
  heeding() {
    note('heeding runs')
    const { signal } = useRequest()
    return new Promise((_resolve, reject) => signal.addEventListener('abort', () => reject(signal.reason)))
  },
  hanging() {
    note('hanging runs')
    return new Promise(() => {})
  },
}

const reply = ({ params }) => REPLIES[params.kind]()

export function addLimits(app) {
  const nest = (prefix) => async () => {
    const path = `${prefix}/plain?options=${query('options')}`
    return (await app.request(path, { headers: { 'x-id': id() } })).text()
  }
  const impatient = timeout('100ms')
  app.get('/gate/:name', ({ params }) => note(`${params.name} opened`))

  const rated = perTest(rateLimit)
  app.use('/rated/*', rated)
  app.get('/rated/nested', nest('/rated'))
  app.get('/rated/twice', { use: rated }, () => 'once')
  app.get('/rated/both', { use: rateLimit({ limit: 1, window: '1h', key: id }) }, () => 'both')
  app.get('/rated/late', { use: impatient }, () => sleep(300))
  app.get('/rated/:kind', reply)
  app.get('/rated-late', { use: [impatient, rated] }, () => sleep(300))
  const byUser = perTest((options) => rateLimit({ ...options, key: async () => query('user') }))
  app.get('/rated-user', { use: byUser }, () => 'user')
  for (const [name, trustProxy] of Object.entries({ one: 1, all: true })) {
    const proxied = createHttpApp({ trustProxy })
    proxied.get('/', { use: rated }, () => 'proxied')
    proxied.get('/user', { use: byUser }, () => 'user')
    app.mount(`/rated-behind/${name}`, proxied)
  }

  const bounded = perTest(concurrencyLimit)
  app.use('/bounded/*', (next) => {
    const result = bounded(next)
    if (query('name')) note(`${query('name')} came`)
    return result
  })
  app.get('/bounded/nested', nest('/bounded'))
  app.get('/bounded/twice', { use: bounded }, () => 'once')
  app.all('/bounded/:kind', reply)
  app.get('/bounded-inside/:kind', { use: [impatient, bounded] }, reply)
  app.get('/bounded-outside/:kind', { use: [bounded, impatient] }, reply)
}
