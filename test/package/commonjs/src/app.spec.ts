import { prepareTestHttpContext } from 'ambit-http'
import { app, start, useTheme } from './app'

afterAll(() => app.close())

test('a composable alone', () => {
  expect(prepareTestHttpContext({ url: '/', headers: { cookie: 'theme=dark' } })(useTheme)).toBe('dark')
})

test.each([
  [{ title: 'Milk' }, 201, { title: 'Milk' }],
  [{}, 422, { message: 'A note needs a title' }],
])('a request in process with %j', async (note, status, reply) => {
  const headers = { 'content-type': 'application/json' }
  const response = await app.request('/notes', { method: 'POST', headers, body: JSON.stringify(note) })
  expect([response?.status, await response?.json()]).toMatchObject([status, reply])
})

test('requests over a socket', async () => {
  const url = await start()
  expect(await (await fetch(`${url}/theme`)).json()).toEqual({ theme: 'light', version: '1.1' })
  expect(await (await fetch(`${url}/files/package.json`)).json()).toMatchObject({ private: true })
})
