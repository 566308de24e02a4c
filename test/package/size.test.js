import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { ROOT } from '../../scripts/runtimes.js'
import { SHORTENED } from '../../scripts/short-names.js'
import { bundleWorker } from '../../scripts/workerd.js'

async function bundle(contents) {
  const { code, metafile } = await bundleWorker({ contents, resolveDir: ROOT }, { minify: true })
  const { inputs } = Object.values(metafile.outputs)[0]
  const packages = Object.keys(inputs)
    .filter((file) => inputs[file].bytesInOutput)
    .flatMap((file) => /node_modules\/([^/]+)/.exec(file)?.[1] ?? [])
  return { code, bytes: gzipSync(code).length, packages: [...new Set(packages)] }
}

const worker = (names, handler) =>
  bundle(`import { createHttpApp, ${names} } from 'ambit-http'
  const app = createHttpApp()
  app.get('/', () => ${handler})
  export default app`)

it('keeps a hello-world Worker within 23,000 bytes', async () => {
  expect((await worker('', '"Hello"')).bytes).toBeLessThanOrEqual(23_000)
})

it('ships fflate only with a composable that can read a body', async () => {
  expect((await worker('useCookies, useResponse', '[useCookies(), useResponse()]')).packages).toEqual([
    'hono',
  ])
  expect((await worker('useBody', 'useBody().parseBody()')).packages.sort()).toEqual(['fflate', 'hono'])
})

it('keeps the client under 2.5 KB, with nothing of the server', async () => {
  const { bytes, code } = await bundle("export { createClient } from 'ambit-http/client'")
  expect(bytes).toBeLessThan(2500)
  expect(code).not.toContain('node:')
})

it('shortens no name that is public, or that the code uses as text', () => {
  const textOf = (ending) =>
    readdirSync(join(ROOT, 'dist'), { recursive: true })
      .filter((file) => file.endsWith(ending))
      .map((file) => readFileSync(join(ROOT, 'dist', file), 'utf8').replace(/\/\*.*?\*\//gs, ''))
      .join('\n')
  const [types, code] = [textOf('.d.ts'), textOf('.js')]
  expect(
    SHORTENED.filter(
      (name) => new RegExp(`[{;\\s]${name}\\??[:(<]`).test(types) || code.includes(`"${name}"`),
    ),
  ).toEqual([])
})
