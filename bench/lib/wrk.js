import { execFile, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

if (spawnSync('wrk', ['--version']).error) {
  console.error('The benchmark needs wrk, which is not on the PATH. On Debian or Ubuntu: apt-get install wrk')
  process.exit(1)
}

const SCRIPT = fileURLToPath(new URL('round.lua', import.meta.url))
/** How long the last answers of a round may take. */
const GRACE_SECONDS = 5

const folder = mkdtempSync(`${tmpdir()}/ambit-wrk-`)
process.on('exit', () => rmSync(folder, { recursive: true }))

/** The server gets one core and wrk another, so that neither takes time from the other. */
export const onServerCore = (command) => ['taskset', '-c', '0', ...command]
export const onLoadCore = (command) => ['taskset', '-c', '1', ...command]

/** Gives requests a second, the server's microseconds of CPU for each, and the share of its core that it used. */
export async function load(
  { url, pid },
  { path, method = 'GET', headers = {}, body = '', status, connections = 50, cutOff },
  { seconds = 1, pin = true } = {},
) {
  writeFileSync(`${folder}/body`, body)
  const wrk = [
    ...['wrk', '-t1', `-c${connections}`, `-d${Math.ceil(seconds) + GRACE_SECONDS}s`, '-s', SCRIPT],
    ...Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]),
    ...[url + path, '--', cutOff ? 0 : seconds, connections, pid ?? 0, method, `${folder}/body`],
  ]
  const [command, ...args] = pin ? onLoadCore(wrk) : wrk
  const run = promisify(execFile)(command, args)
  const timer = cutOff && setTimeout(() => run.child.kill('SIGINT'), seconds * 1000)
  const { stdout } = await run.finally(() => clearTimeout(timer))
  const { count, refused, broken, elapsed, cpu } = JSON.parse(stdout.slice(stdout.lastIndexOf('{')))
  // A server may hang up on a request that it refuses.
  const right = status >= 400 ? refused === count : refused === 0 && broken === 0
  if (!count || !right) throw new Error(`Wrong answers under load at ${path}:\n${stdout}`)
  const used = pid ? cpu : Number.NaN
  return { rate: count / elapsed, cpu: (used * 1e6) / count, busy: used / elapsed }
}
