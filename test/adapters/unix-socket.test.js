import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { get } from 'node:http'
import { tmpdir } from 'node:os'
import { json } from 'node:stream/consumers'
import { expect, it, onTestFinished } from 'vitest'
import { commandFor, ROOT, RUNTIMES } from '../../scripts/runtimes.js'

it.each(RUNTIMES)('listens on a Unix socket on %s', async (runtime) => {
  const folder = mkdtempSync(`${tmpdir()}/ambit-socket-`)
  const socketPath = `${folder}/app.sock`
  const [command, ...args] = commandFor(runtime)
  if (runtime === 'deno') args.push(`--allow-write=${folder}`)
  const child = spawn(command, [...args, 'test/adapters/unix-socket.js', socketPath], {
    cwd: ROOT,
    timeout: 20_000,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => {
    child.kill()
    rmSync(folder, { recursive: true })
  })
  expect(String((await once(child.stdout, 'data'))[0])).toBe(
    `http+unix://${encodeURIComponent(socketPath)}\n`,
  )
  const [response] = await once(
    get({ socketPath, path: '/a/b?c', headers: { host: 'app.example' } }),
    'response',
  )
  expect(await json(response)).toEqual({ name: 'b', url: 'http://app.example/a/b?c', ip: '' })
})
