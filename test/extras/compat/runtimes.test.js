// What programs from Wooks ask of a server, on each real one.
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { RUNTIMES, startScript } from '../../../scripts/runtimes.js'
import { rawSend } from '../../support/http.js'

describe.each(RUNTIMES)('on %s', (runtime) => {
  let server
  beforeAll(async () => {
    server = await startScript(runtime, join(import.meta.dirname, 'server.js'))
  })
  afterAll(() => server.stop())

  const ask = async (head, body) => JSON.parse(/\{.*}/s.exec((await rawSend(server.url, head, body)).text)[0])
  const get = (path) => ask(`GET ${path} HTTP/1.1\r\nHost: localhost`)

  it.each(['HTTP/1.1\r\nHost: localhost', 'HTTP/1.0'])(
    'leaves the body unread by a spread, in %j',
    async (version) => {
      expect(await ask(`POST /spread?a ${version}\r\nContent-Length: 4`, 'sent')).toEqual({
        method: 'POST',
        url: '/spread?a',
        length: '4',
        aborted: false,
        body: 'sent',
      })
    },
  )

  it('spreads a request whose method no `Request` can have', async () => {
    expect(await ask('TRACE /spread HTTP/1.1\r\nHost: localhost')).toEqual({
      method: 'TRACE',
      url: '/spread',
      aborted: false,
    })
  })

  it('honours a backlog, or refuses it and names the way out', async () => {
    const refusal = `app.listen() takes no backlog on ${runtime}: use createServer(app.getServerCb()) of node:http`
    expect(await get('/backlog')).toEqual({ outcome: runtime.startsWith('node') ? 'listened' : refusal })
  })

  it('closes a Node server that was attached', async () => {
    expect(await get('/attach')).toEqual({ text: 'own', listening: false })
  })
})
