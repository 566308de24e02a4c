// Finds and starts the real runtimes, for the tests and the benchmarks.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))

export const bin = (name) => join(ROOT, 'node_modules/.bin', name)

const FOLDER = join(ROOT, '.runtimes')

function node24FromConda() {
  const prefix = join(FOLDER, 'node24')
  const binary = join(prefix, 'bin/node')
  const args = [
    'create',
    '--yes',
    '--prefix',
    prefix,
    '--override-channels',
    '--channel',
    'conda-forge',
    'nodejs=24',
  ]
  if (!existsSync(binary)) execFileSync('micromamba', args, { stdio: 'pipe' })
  return binary
}

/** The package has a `node` binary that would shadow the real one, so it lives in a folder of its own. */
function node24FromNpm() {
  const name = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`
  const binary = join(FOLDER, 'node_modules', name, 'bin/node')
  if (!existsSync(binary)) {
    mkdirSync(FOLDER, { recursive: true })
    writeFileSync(join(FOLDER, 'package.json'), '{ "private": true }\n')
    execFileSync('npm', ['install', '--prefix', FOLDER, `${name}@24`], { stdio: 'pipe' })
  }
  return binary
}

/** Node's makers publish no build on npm, so the copy there serves only a machine without micromamba. */
const node24 = () => (spawnSync('micromamba', ['--version']).error ? node24FromNpm() : node24FromConda())

/** `node` is the one that runs this script. */
export const RUNTIMES = ['node', 'node24', 'bun', 'deno']

export function commandFor(runtime) {
  if (runtime === 'node') return [process.execPath]
  if (runtime === 'node24') return [node24()]
  if (runtime === 'bun') return [bin('bun')]
  return [
    bin('deno'),
    'run',
    '--allow-net',
    '--allow-read',
    '--allow-env',
    '--allow-sys',
    '--unstable-net',
    '--no-prompt',
  ]
}

/** Starts a command, and waits for a line of its output that holds an http URL. */
export async function startProcess([command, ...args], { env, cwd = ROOT, lifetimeMs = 1_800_000 } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: lifetimeMs,
  })
  const kill = () => child.kill()
  process.once('exit', kill)
  const exited = once(child, 'close').finally(() => process.off('exit', kill))
  let output = ''
  const url = await new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        output = `${output.slice(-500_000)}${line}\n`
        const found = /https?:\/\/(localhost|127\.0\.0\.1|0\.0\.0\.0):\d+/.exec(line)
        if (found) resolve(found[0].replace(found[1], '127.0.0.1'))
      })
    }
    exited.then(() => reject(new Error(`${command} ended before it listened:\n${output}`)), reject)
  })
  return {
    url,
    pid: child.pid,
    exited,
    output: () => output,
    running: () => child.exitCode === null && child.signalCode === null,
    stop: () => {
      kill()
      return exited
    },
  }
}

export function startScript(runtime, script, options = {}) {
  return startProcess([...commandFor(runtime), script, ...(options.args ?? [])], options)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(node24())
