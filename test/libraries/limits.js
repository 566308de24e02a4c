import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { MiB } from '../support/bytes.js'
import { httpSend, inChunks } from '../support/http.js'

export const GZIP = { 'content-encoding': 'gzip' }

export const json = (length) => JSON.stringify({ text: 'a'.repeat(length) })

/** Within the app's 1 MiB, so that only its ratio is wrong. */
export const bomb = (bodyOf = json) => gzipSync(bodyOf(0.9 * MiB))

/** The whole text, since a library's own 413 must not pass for ours. */
export const refusal = (message) => [
  413,
  JSON.stringify({ statusCode: 413, message, error: 'Payload Too Large' }),
]

export async function post(server, { path, method = 'POST', headers }, body, extra) {
  const response = await httpSend(server.url, path, {
    method,
    headers: { 'content-type': 'application/json', accept: 'application/json', ...headers, ...extra },
    body,
  })
  return [response.status, await response.text()]
}

/** `prepare` gives the `path`, and maybe the `method` and `headers`, of a request whose body the library reads. */
export function itKeepsTheLimits(server, prepare, bodyOf = json, name = 'a body') {
  it(`refuses ${name} that is a gzip bomb`, async () => {
    expect(await post(server, await prepare(), bomb(bodyOf), GZIP)).toEqual(
      refusal('Compression ratio too high'),
    )
  })

  it(`refuses ${name} past the limit, declared or chunked`, async () => {
    for (const body of [bodyOf(MiB + 1), inChunks(bodyOf(MiB + 1))]) {
      expect(await post(server, await prepare(), body)).toEqual(refusal('Payload Too Large'))
    }
  })
}
