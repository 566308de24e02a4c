import { existsSync, readdirSync, readFileSync } from 'node:fs'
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

const pages = ['README.md', ...filesIn('docs', '.md')]

it('compiles every sample in the docs', { timeout: 120_000 }, () => {
  const samples = pages.flatMap((page) =>
    [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [`${page}.${index}.ts`, code]),
  )
  expect(samples.length).toBeGreaterThan(30)
  const globals = "declare const app: import('ambit-http').HttpApp"
  expect(typecheck({ ...Object.fromEntries(samples), 'globals.d.ts': globals })).toBe('')
})

it('has no broken link in the docs', () => {
  const anchorsOf = (page) =>
    read(page)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
  for (const page of pages) {
    for (const [, file, anchor] of read(page).matchAll(/]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(page, '..', file) : page
      expect(existsSync(join(ROOT, target)), `${page}: ${file}`).toBe(true)
      if (anchor) expect(anchorsOf(target), page).toContain(anchor)
    }
  }
})
