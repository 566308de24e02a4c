// The routes that real apps have, and the files and the upstream that they need.
import { createHmac } from 'node:crypto'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { commandFor, startProcess } from '../../scripts/runtimes.js'
import { noise } from '../../test/support/bytes.js'
import { SESSION, user } from '../subjects/api.js'
import { CATALOGUE, items, LIST, ORIGIN, SECRET } from '../subjects/everyday/api.js'
import { JSON_TYPE } from './workloads.js'
import { onLoadCore } from './wrk.js'

/** A round ends when every connection has its last answer, which with 50 would take longer than the round. */
const HEAVY = { connections: 10 }

const MEGABYTE = Buffer.alloc(1_048_576, 'x')
const STATIC = {
  'small.css': Buffer.alloc(8192, 'p { margin: 0 }\n'),
  'large.png': Buffer.from(noise(1_048_576)),
}

const order = (path, count) => ({
  method: 'POST',
  path,
  headers: JSON_TYPE,
  body: JSON.stringify({ customer: 'Ada', items: items(count) }),
  status: 201,
  json: { customer: 'Ada', count },
})
const invalid = JSON.stringify({ customer: 'Ada', items: [{ ...items(1)[0], price: -1 }] })

const message = 'Café & croissants, 2 × please'
const fields = Array.from({ length: 20 }, (_, n) => [`field_${n}`, n % 4 ? `value-${n}` : `Some words, ${n}`])

const BOUNDARY = '----FormBoundary7MA4YWxkTrZu0gW'
const photo = noise(550_000)
const multipart = Buffer.concat([
  Buffer.from(
    [
      `--${BOUNDARY}`,
      'Content-Disposition: form-data; name="title"',
      '',
      'Holiday',
      `--${BOUNDARY}`,
      'Content-Disposition: form-data; name="file"; filename="photo.jpg"',
      'Content-Type: image/jpeg',
      '\r\n',
    ].join('\r\n'),
  ),
  photo,
  Buffer.from(`\r\n--${BOUNDARY}--\r\n`),
])

// Ambit signs the name with the value, and its peers the value alone. Each spells the two odd digits of base64 its own way.
const signatures = [`v1;session;;${SESSION}`, SESSION].map((text) =>
  createHmac('sha256', SECRET).update(text).digest('base64url').replace(/[-_]/g, '(?:[-_+/]|%2B|%2F)'),
)
const SIGNED = new RegExp(`^session=(?=[^;]*${SESSION})(?=[^;]*(?:${signatures.join('|')})).*; HttpOnly`)

const file = (name, type) => ({
  path: `/static/${name}`,
  status: 200,
  bytes: STATIC[name],
  sets: { 'content-type': type },
})

/**
 * `without` names the runtimes and subjects that lack the feature.
 * A row with `optional` is Ambit's alone, counts in no mean, and is left out for a build that answers it with 404.
 */
export const everydayWorkloads = (runtime) => ({
  response: {
    title: 'return Response.json()',
    path: '/response',
    status: 200,
    json: user('42'),
    nativeResponse: true,
  },
  mount: { title: 'A mounted function, 1 KB', ...order('/library/orders', 13), without: ['fastify'] },
  zod30: { title: 'Zod, 30 items', ...order('/orders', 30), invalid },
  zod6000: { title: 'Zod, 6,000 items', ...order('/orders', 6000), invalid, ...HEAVY },
  form: {
    title: 'A form of 21 fields',
    method: 'POST',
    path: '/form',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: String(new URLSearchParams([...fields, ['message', message]])),
    status: 201,
    json: { count: 21, message },
  },
  multipart: {
    title: 'An upload of 550 KB',
    method: 'POST',
    path: '/upload',
    headers: { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` },
    body: multipart,
    status: 201,
    json: { title: 'Holiday', name: 'photo.jpg', size: photo.length },
    ...HEAVY,
  },
  signed: {
    title: 'Set a signed cookie',
    path: '/login',
    status: 200,
    json: user('me'),
    sets: { 'set-cookie': SIGNED },
  },
  stack: {
    title: 'Headers, CORS, ETag, gzip',
    path: '/site/catalogue',
    headers: { origin: ORIGIN, 'accept-encoding': 'gzip' },
    status: 200,
    json: CATALOGUE,
    sets: {
      'x-content-type-options': /^nosniff$/,
      'x-frame-options': /^SAMEORIGIN$/,
      'access-control-allow-origin': new RegExp(`^${ORIGIN}$`),
      etag: /^(W\/)?".+"$/,
      'content-encoding': runtime === 'workerd' ? /^$/ : /^gzip$/,
    },
    without: ['elysia'],
  },
  chunks: { title: 'A stream of 1 MB', path: '/chunks', status: 200, bytes: MEGABYTE, ...HEAVY },
  proxy: { title: 'Proxy 2 KB', path: '/proxy', status: 200, json: items(26), without: ['elysia'] },
  fetch: {
    title: 'return fetch(), 1 MB',
    path: '/fetch',
    status: 200,
    bytes: MEGABYTE,
    sets: { 'content-type': /^application\/octet-stream$/ },
    ...HEAVY,
  },
  file8k: { title: 'A file of 8 KB', ...file('small.css', /^text\/css/), without: ['workerd'] },
  file1m: { title: 'A file of 1 MB', ...file('large.png', /^image\/png$/), without: ['workerd'], ...HEAVY },
  list: { path: '/list', status: 200, json: LIST, optional: true },
  listChecked: { path: '/list/checked', status: 200, json: LIST, optional: true },
})

/** Writes the files and starts the upstream. `env` tells a subject where they are. */
export async function startSurroundings() {
  const folder = mkdtempSync(`${tmpdir()}/ambit-files-`)
  process.on('exit', () => rmSync(folder, { recursive: true }))
  mkdirSync(`${folder}/static`)
  for (const [name, bytes] of Object.entries(STATIC)) writeFileSync(`${folder}/static/${name}`, bytes)
  const command = onLoadCore([...commandFor('bun'), 'bench/subjects/everyday/upstream.js', 0])
  const upstream = await startProcess(command, { lifetimeMs: 4 * 3_600_000 })
  return { env: { FILES: folder, UPSTREAM: upstream.url }, stop: upstream.stop }
}
