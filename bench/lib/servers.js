import { execFileSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { commandFor, startProcess } from '../../scripts/runtimes.js'
import { freePort } from '../../test/support/http.js'
import { onServerCore } from './wrk.js'

const BENCH = fileURLToPath(new URL('..', import.meta.url))

export const LABELS = {
  node: `Node ${process.versions.node.split('.')[0]}`,
  node24: 'Node 24',
  bun: 'Bun',
  deno: 'Deno',
  workerd: 'workerd',
}

const workerdPids = () =>
  String(execFileSync('sh', ['-c', `pgrep -P ${process.pid} workerd || true`])).split('\n')

/** Lays the subjects inside another built checkout, where `ambit-http` means that build. */
export function subjectsIn(checkout) {
  const folder = resolve(checkout, 'bench-before')
  cpSync(`${BENCH}/subjects`, `${folder}/subjects`, { recursive: true })
  return folder
}

/** With `PROFILE` in `env`, the subject leaves a CPU profile in that folder when it is stopped. workerd leaves none. */
export async function startSubject(runtime, name, env, folder = BENCH) {
  if (runtime !== 'workerd') {
    const flags = env?.PROFILE ? ['--cpu-prof', `--cpu-prof-dir=${env.PROFILE}`] : []
    const command = onServerCore([
      ...commandFor(runtime),
      ...flags,
      'subjects/serve.js',
      name,
      await freePort(),
    ])
    return startProcess(command, { cwd: folder, env: { NODE_ENV: 'production', ...env } })
  }
  // miniflare is slow to load, and most narrow runs do without it.
  const { bundleWorker, startWorker } = await import('../../scripts/workerd.js')
  const { code } = await bundleWorker({
    contents: `export { default } from './subjects/${name}.js'`,
    resolveDir: folder,
  })
  const known = workerdPids()
  const worker = await startWorker(code, { bindings: env })
  const pid = workerdPids().find((each) => !known.includes(each))
  execFileSync('taskset', ['-acp', '0', pid])
  return { ...worker, pid }
}
