import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { ROOT } from '../../scripts/runtimes.js'
import { typecheck } from '../support/typecheck.js'

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8')
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, file))

it('makes a wrong path, parameter, body or result a compile error', { timeout: 120_000 }, () => {
  expect(typecheck({ 'routes.ts': read('test/types/routes.ts') })).toBe('')
})

it('compiles the example', { timeout: 120_000 }, () => {
  expect(typecheck(Object.fromEntries(filesIn('examples', '.ts').map((file) => [file, read(file)])))).toBe('')
})

it('has no `any` in the published types', () => {
  const withAny = filesIn('dist', '.d.ts').filter((file) =>
    /\bany\b/.test(read(file).replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '')),
  )
  expect(withAny).toEqual([])
})
