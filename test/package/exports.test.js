// The released API. A name never leaves `exports/`, and a new one is added there on purpose.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { ROOT } from '../../scripts/runtimes.js'

const LISTS = join(ROOT, 'test/package/exports')
const CONDITIONS = ['workerd', 'bun', 'deno', 'node', 'default']

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
const entries = Object.entries(exports)
  .filter(([, targets]) => targets.types)
  .map(([subpath, targets]) => ({
    name: subpath.slice(2) || 'main',
    subpath,
    types: join(ROOT, targets.types),
  }))

const program = ts.createProgram(
  entries.map((entry) => entry.types),
  { module: ts.ModuleKind.NodeNext, types: [], noLib: true },
)

/** A line for each name: `value x`, `type X`, or `both X` for one that is both, as a class is. */
function declaredIn(file) {
  const checker = program.getTypeChecker()
  const module = checker.getSymbolAtLocation(program.getSourceFile(file))
  return checker.getExportsOfModule(module).map((symbol) => {
    const { flags } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
    const isValue =
      flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration)
    return `${isValue ? (flags & ts.SymbolFlags.Type ? 'both' : 'value') : 'type'} ${symbol.name}`
  })
}

async function exportedBy(subpath, condition) {
  const { metafile } = await build({
    stdin: { contents: `export * from 'ambit-http${subpath.slice(1)}'`, resolveDir: ROOT },
    bundle: true,
    format: 'esm',
    platform: 'neutral',
    conditions: [condition],
    external: ['node:*', ...readdirSync(join(ROOT, 'node_modules')).filter((name) => name[0] !== '.')],
    write: false,
    metafile: true,
  })
  return Object.values(metafile.outputs)[0].exports
}

it('has every entry that is listed, and no other', () => {
  expect(entries.map(({ name }) => `${name}.txt`).sort()).toEqual(readdirSync(LISTS).sort())
})

describe.each(entries)('the entry $name', ({ name, subpath, types }) => {
  const listed = () =>
    readFileSync(join(LISTS, `${name}.txt`), 'utf8')
      .trim()
      .split('\n')

  it('declares the listed values and types', () => {
    expect(declaredIn(types).sort()).toEqual(listed().sort())
  })

  it.each(CONDITIONS)('exports the listed values under "%s"', async (condition) => {
    const values = listed().flatMap((line) => /^(?:value|both) (.*)/.exec(line)?.[1] ?? [])
    expect((await exportedBy(subpath, condition)).sort()).toEqual(values.sort())
  })
})
