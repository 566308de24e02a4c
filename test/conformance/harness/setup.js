import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT, RUNTIMES, startScript } from '../../../scripts/runtimes.js'
import { bundleWorker, startWorker } from '../../../scripts/workerd.js'
import { createFiles } from './files.js'
import { startUpstream } from './upstream.js'

/** Starts the app on every runtime. One that is missing, or that dies on the way, fails the run. */
export default async function setup(project) {
  const files = createFiles()
  const upstream = await startUpstream()
  const env = { FILES: join(files, 'disk'), UPSTREAM: upstream.url, GREETING: 'hello' }
  // East of UTC, where a date that is read as local time comes out too early.
  const TZ = 'Asia/Tokyo'
  const servers = {}
  for (const runtime of RUNTIMES) {
    servers[runtime] = await startScript(runtime, join(ROOT, 'test/conformance/app/listen.js'), {
      env: { ...env, TZ },
    })
  }
  const { code } = await bundleWorker(join(ROOT, 'test/conformance/app/worker.js'))
  const worker = await startWorker(code, {
    bindings: { ...env, FILES: '' },
    assets: {
      directory: join(files, 'assets'),
      binding: 'ASSETS',
      routerConfig: { has_user_worker: true, invoke_user_worker_ahead_of_assets: true },
    },
  })

  const urls = Object.fromEntries(Object.entries(servers).map(([name, server]) => [name, server.url]))
  project.provide('urls', { ...urls, workerd: worker.url })
  project.provide('workerProxyUrl', worker.proxyUrl)
  project.provide('env', env)

  return async () => {
    const dead = Object.entries(servers).filter(([, server]) => !server.running())
    await Promise.all([...Object.values(servers), worker, upstream].map((server) => server.stop()))
    rmSync(files, { recursive: true })
    if (!dead.length) return
    process.exitCode = 1
    throw new Error(dead.map(([name, server]) => `${name} died:\n${server.output().slice(-3000)}`).join('\n'))
  }
}
