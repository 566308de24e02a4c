import { gzipSync } from 'node:zlib'
import { buildHTTPExecutor } from '@graphql-tools/executor-http'
import { parse } from 'graphql'
import { expect, it } from 'vitest'
import { noise, sha } from '../../support/bytes.js'
import { openSocket } from '../../support/http.js'
import { expectAbortOnLeaving, firstOf, leavingClient } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

export function yoga(server) {
  const run = (query, variables, options) =>
    buildHTTPExecutor({
      endpoint: `${server.url}/graphql`,
      headers: { cookie: 'theme=dark' },
      fetch,
      ...options,
    })({
      document: parse(query),
      variables,
    })

  it.each(['POST', 'GET'])('answers a query by %s, with composables in its resolvers', async (method) => {
    expect(await run('{ greet(name: "Zoë") theme }', {}, { method })).toEqual({
      data: { greet: 'Hello Zoë', theme: 'dark' },
    })
  })

  it('keeps the status and the errors of a wrong query', async () => {
    const response = await fetch(`${server.url}/graphql?query={nope}`, {
      headers: { accept: 'application/graphql-response+json' },
    })
    expect(response.status).toBe(400)
    expect((await response.json()).errors[0].message).toBe('Cannot query field "nope" on type "Query".')
  })

  it('reads a gzipped query', async () => {
    const response = await fetch(`${server.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
      body: gzipSync(JSON.stringify({ query: '{ greet(name: "Zoë") }' })),
    })
    expect(await response.json()).toEqual({ data: { greet: 'Hello Zoë' } })
  })

  it('takes an upload', async () => {
    const file = new File([noise(300_000)], 'photo.png')
    const upload = 'mutation ($file: File!) { upload(file: $file) }'
    expect(await run(upload, { file }, { FormData, File })).toEqual({
      data: { upload: `photo.png ${sha(noise(300_000))}` },
    })
  })

  it('streams a subscription until the client leaves', async () => {
    const client = leavingClient()
    const events = await run('subscription { feed(id: "yoga-feed") }', {}, { fetch: client.fetch })
    expect(await firstOf(events, 2)).toEqual([{ data: { feed: 1 } }, { data: { feed: 'dark' } }])
    await expectAbortOnLeaving(server, 'yoga-feed', client)
  })

  it('aborts the signal of a resolver', async () => {
    const client = leavingClient()
    const result = run('{ wait(id: "yoga") }', {}, { fetch: client.fetch })
    await expectAbortOnLeaving(server, 'yoga', client)
    expect((await result).errors).toHaveLength(1)
  })

  it.each([
    ['streamed', ''],
    ['read whole', 'Content-Encoding: gzip\r\n'],
  ])('aborts the signal when the client leaves in the middle of a body that is %s', async (how, header) => {
    const id = `yoga-${how.replace(' ', '-')}`
    const { socket } = await openSocket(server.url)
    socket.write(
      `POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${header}` +
        `Content-Length: 1000\r\nX-Watch: ${id}\r\n\r\n{`,
    )
    await expectAbortOnLeaving(server, id, { leave: () => socket.resetAndDestroy() })
  })

  itKeepsTheLimits(server, () => ({ path: '/graphql' }))
  itKeepsTheLimits(
    server,
    () => ({ path: '/graphql', headers: { 'content-type': 'multipart/form-data; boundary=b' } }),
    (length) =>
      `--b\r\nContent-Disposition: form-data; name="0"; filename="a"\r\n\r\n${'a'.repeat(length)}\r\n--b--\r\n`,
    'an upload',
  )
}
