import { afterAll, expect, it } from 'vitest'
import { startScript } from '../../scripts/runtimes.js'
import { httpSend } from '../support/http.js'

const server = await startScript('bun', 'test/libraries/app/bun-files.js')
afterAll(server.stop)

const WHOLE = [200, '0123456789']

async function answer(path, headers, method) {
  const response = await httpSend(server.url, path, { method, headers: { range: 'bytes=1-2', ...headers } })
  return [response.status, await response.text()]
}

it('leaves the range of a returned Bun.file to Bun', async () => {
  expect(await answer('/whole')).toEqual([206, '12'])
  expect(await answer('/whole', { 'if-range': '"now"' })).toEqual([206, '12'])
  expect(await answer('/whole', { 'if-range': '"old"' })).toEqual(WHOLE)
  expect(await answer('/missing')).toEqual([404, ''])
})

it('sends a slice, and a file in a Response, whole', async () => {
  expect(await answer('/slice')).toEqual([200, '2345'])
  expect(await answer('/response')).toEqual(WHOLE)
})

it('lets Bun cut no range that serveFile has cut or declined', async () => {
  expect(await answer('/served')).toEqual([206, '12'])
  expect(await answer('/served', { 'if-range': '"old"' })).toEqual(WHOLE)
  expect(await answer('/weak', { 'if-range': 'W/"now"' })).toEqual(WHOLE)
  expect(await answer('/served', { range: 'bytes=0-1,4-5' })).toEqual(WHOLE)
  expect(await answer('/served', { range: 'bytes=5-2' })).toEqual(WHOLE)
  expect(await answer('/served', {}, 'POST')).toEqual(WHOLE)
})
