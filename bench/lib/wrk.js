import { execFile, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { promisify } from 'node:util'
import { cpuSeconds } from './process.js'

if (spawnSync('wrk', ['--version']).error) {
  console.error('The benchmark needs wrk, which is not on the PATH. On Debian or Ubuntu: apt-get install wrk')
  process.exit(1)
}

const folder = mkdtempSync(`${tmpdir()}/ambit-wrk-`)
process.on('exit', () => rmSync(folder, { recursive: true }))

/** The server gets one core and wrk another, so that neither takes time from the other. */
export const onServerCore = (command) => ['taskset', '-c', '0', ...command]

/** Gives requests a second, and the share of its core that the server used. */
export async function load(
  { url, pid },
  { path, method = 'GET', headers = {}, body, status },
  { seconds = 1, pin = true } = {},
) {
  const script = [
    `wrk.method = "${method}"`,
    ...Object.entries(headers).map(([name, value]) => `wrk.headers["${name}"] = "${value}"`),
  ]
  if (body) script.push(`wrk.body = "${[...Buffer.from(body)].map((byte) => `\\${byte}`).join('')}"`)
  writeFileSync(`${folder}/request.lua`, script.join('\n'))

  const [command, ...args] = [
    ...(pin ? ['taskset', '-c', '1'] : []),
    'wrk',
    '-t1',
    '-c50',
    `-d${Math.ceil(seconds)}s`,
    '-s',
    `${folder}/request.lua`,
    url + path,
  ]
  const before = pid && cpuSeconds(pid)
  const run = promisify(execFile)(command, args)
  // wrk takes whole seconds alone, but reports when it is interrupted.
  const timer = seconds % 1 && setTimeout(() => run.child.kill('SIGINT'), seconds * 1000)
  const { stdout } = await run.finally(() => clearTimeout(timer))
  const count = Number(/(\d+) requests in/.exec(stdout)[1])
  const refused = Number(/Non-2xx or 3xx responses: (\d+)/.exec(stdout)?.[1] ?? 0)
  if (refused !== (status >= 400 ? count : 0))
    throw new Error(`Wrong answers under load at ${path}:\n${stdout}`)
  const rate = Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1])
  return { rate, busy: pid ? (cpuSeconds(pid) - before) / (count / rate) : Number.NaN }
}
