import { Upload } from 'tus-js-client'
import { expect, it } from 'vitest'
import { MiB, noise, sha } from '../../support/bytes.js'
import { openSocket } from '../../support/http.js'
import { expectAbortOnLeaving } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

const VERSION = { 'tus-resumable': '1.0.0' }
const TYPE = 'application/offset+octet-stream'

export function tus(server) {
  const upload = (bytes, options) =>
    new Promise((resolve, onError) => {
      const onSuccess = () => resolve(task.url)
      const task = new Upload(bytes, {
        endpoint: `${server.url}/files`,
        retryDelays: null,
        onSuccess,
        onError,
        ...options,
      })
      task.start()
    })
  const create = async (length) => {
    const headers = { ...VERSION, 'upload-length': length }
    return (await fetch(`${server.url}/files`, { method: 'POST', headers })).headers.get('location')
  }
  const stored = async (url) => sha(Buffer.from(await (await fetch(url)).arrayBuffer()))

  it('takes a file past the limit, in chunks that are within it', async () => {
    const bytes = noise(2.5 * MiB)
    expect(await stored(await upload(bytes, { chunkSize: MiB }))).toBe(sha(bytes))
  })

  it('tells its client of a chunk past the limit', async () => {
    const error = await upload(noise(MiB + 1)).catch((error) => error)
    expect(error.originalResponse.getStatus()).toBe(413)
  })

  it('aborts the signal when the client leaves in mid-upload, and resumes from there', async () => {
    const bytes = noise(200_000)
    const path = await create(bytes.length)
    const { socket } = await openSocket(server.url)
    socket.write(
      `PATCH ${path} HTTP/1.1\r\nHost: localhost\r\nTus-Resumable: 1.0.0\r\nUpload-Offset: 0\r\n` +
        `Content-Type: ${TYPE}\r\nContent-Length: ${bytes.length}\r\nX-Watch: tus\r\n\r\n`,
    )
    socket.write(bytes.subarray(0, 50_000))
    await expectAbortOnLeaving(server, 'tus', { leave: () => socket.resetAndDestroy() })
    expect(await upload(bytes, { uploadUrl: server.url + path })).toBe(server.url + path)
    expect(await stored(server.url + path)).toBe(sha(bytes))
  })

  itKeepsTheLimits(server, async () => ({
    path: await create(30 * MiB),
    method: 'PATCH',
    headers: { ...VERSION, 'upload-offset': 0, 'content-type': TYPE },
  }))
}
