import { readFileSync } from 'node:fs'
import openapiTypescript, { astToString } from 'openapi-typescript'
import { expect, it, onTestFinished, vi } from 'vitest'
import { app } from '../../../examples/app.ts'
import { expectValid } from '../../support/openapi.js'
import { typecheck } from '../../support/typecheck.js'
import { callEveryRoute } from './generated-client.ts'

vi.spyOn(console, 'info').mockImplementation(() => {})
const document = await (await app.request('/openapi.json')).json()

it('gives the example a valid document', () => expectValid(document))

it('gives openapi-typescript and openapi-fetch a client that compiles', { timeout: 120_000 }, async () => {
  const calls = readFileSync(new URL('generated-client.ts', import.meta.url), 'utf8')
  expect(typecheck({ 'api.ts': astToString(await openapiTypescript(document)), 'calls.ts': calls })).toBe('')
})

it('answers that client on every route', async () => {
  const { url, close } = await app.listen(0, '127.0.0.1')
  onTestFinished(close)
  const results = await callEveryRoute(url)
  expect(results).toEqual({
    signIn: 'Ada',
    createToken: 36,
    getUser: 'Ada',
    addNote: ['Hi', '1'],
    attachFile: 'a.txt',
    followChanges: expect.stringContaining('text/event-stream'),
    listNotes: [1],
    getFile: 'content',
    deleteNote: 204,
    signOut: 204,
  })
  const ids = Object.values(document.paths)
    .flatMap(Object.values)
    .map(({ operationId }) => operationId)
  expect(Object.keys(results).sort()).toEqual(ids.sort())
})
