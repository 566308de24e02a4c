import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import { SESSION, STEPS, user } from '../subjects/api.js'

const JSON_TYPE = { 'content-type': 'application/json' }
const cookies = Array.from({ length: 20 }, (_, n) =>
  n === 12 ? `session=${SESSION}` : `cookie_${n}=value-${n}-abcdefghijklmnop`,
)
const note = { title: 'Groceries', tags: ['home', 'weekly'], done: false, priority: 2 }
const rows = Array.from({ length: 500 }, (_, n) => ({ ...note, id: (n * 7919) % 10_007 }))

/** The first four make the score. */
export const WORKLOADS = {
  param: { path: '/users/42', status: 200, json: user('42') },
  cookie: { path: '/me', headers: { cookie: cookies.join('; ') }, status: 200, json: user('me') },
  refused: {
    method: 'POST',
    path: '/upload',
    headers: JSON_TYPE,
    body: JSON.stringify('x'.repeat(100_000)),
    status: 401,
  },
  echo: {
    method: 'POST',
    path: '/echo',
    headers: JSON_TYPE,
    body: JSON.stringify(note),
    status: 201,
    json: note,
  },
  middleware: {
    path: '/layers/42',
    status: 200,
    json: user('42'),
    sets: STEPS.map((step) => `x-step-${step}`),
  },
  miss: { path: '/projects/42/nothing', status: 404 },
  gzip: {
    method: 'POST',
    path: '/gzip',
    headers: { ...JSON_TYPE, 'content-encoding': 'gzip' },
    body: gzipSync(JSON.stringify(rows)),
    status: 201,
    json: { count: 500 },
  },
  stream: { path: '/stream', status: 200, length: 1_048_576 },
  /** A route of the generated table, for the run that grows the table. */
  deep: { path: '/accounts/42/comments/7', status: 200, json: { id: '42', comment: '7' } },
}

export const SCORED = ['param', 'cookie', 'refused', 'echo']
export const REPORTED = Object.keys(WORKLOADS).filter((name) => name !== 'deep')

export async function checkAnswer(
  url,
  { path, method, headers, body, status, json, sets = [], length },
  label,
) {
  const response = await fetch(url + path, { method, headers, body })
  const text = await response.text()
  assert.equal(response.status, status, `${label}: ${text.slice(0, 200)}`)
  if (json) assert.deepEqual(JSON.parse(text), json, label)
  if (length) assert.equal(text.length, length, label)
  for (const name of sets) assert.equal(response.headers.get(name), 'done', label)
}
