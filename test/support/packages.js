import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ROOT } from '../../scripts/runtimes.js'

/** What `npm test` puts in the environment would point a nested npm back at this checkout. */
export const npmEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)|^NODE_ENV/.test(name),
  ),
)

/** Installs a private package of the tests, on first use, from its lockfile. Gives the folder that holds it. */
export function installed(source) {
  const lock = readFileSync(join(ROOT, source, 'package-lock.json'))
  const version = createHash('sha256').update(lock).digest('hex').slice(0, 8)
  const folder = join(ROOT, '.runtimes', `${basename(source)}-${version}`)
  if (existsSync(folder)) return folder

  // Test files run side by side, so the folder appears whole or not at all.
  mkdirSync(join(ROOT, '.runtimes'), { recursive: true })
  const draft = mkdtempSync(`${folder}-`)
  try {
    for (const file of ['package.json', 'package-lock.json'])
      cpSync(join(ROOT, source, file), join(draft, file))
    const args = ['ci', '--ignore-scripts', '--prefer-offline', '--no-audit']
    execFileSync('npm', args, { cwd: draft, env: npmEnv, stdio: 'pipe' })
    renameSync(draft, folder)
  } catch (error) {
    if (!existsSync(folder)) throw error
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
  return folder
}
