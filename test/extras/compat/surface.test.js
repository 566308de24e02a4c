// Every name that Wooks declares is in Ambit, or in the manual's table.
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { ROOT } from '../../../scripts/runtimes.js'
import { ABSENT, VERSIONS } from './versions.js'

const OPTIONS = {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  strict: true,
  types: ['node'],
}

function declarationsOf(name, folder) {
  const { resolvedModule } = ts.resolveModuleName(name, join(folder, 'index.ts'), OPTIONS, ts.sys)
  return resolvedModule.resolvedFileName
}

const pairs = VERSIONS.flatMap(({ version, folder, moves }) =>
  Object.entries(moves).map(([from, to]) => ({
    version,
    theirs: declarationsOf(from, folder),
    ours: declarationsOf(to, ROOT),
  })),
)
const program = ts.createProgram(
  pairs.flatMap(({ theirs, ours }) => [theirs, ours]),
  { ...OPTIONS, typeRoots: [join(ROOT, 'node_modules/@types')] },
)
const checker = program.getTypeChecker()

function exportsOf(file) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
  const resolved = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  return new Map(symbols.map((symbol) => [symbol.name, resolved(symbol)]))
}

/** The types that an export stands for: itself as a value, as a type, and what it returns. */
function sidesOf(name, symbol) {
  const value = symbol.flags & ts.SymbolFlags.Value ? checker.getTypeOfSymbol(symbol) : undefined
  const isEnum = symbol.flags & ts.SymbolFlags.Enum
  return {
    value,
    type: symbol.flags & ts.SymbolFlags.Type && !isEnum ? checker.getDeclaredTypeOfSymbol(symbol) : undefined,
    result: /^(use|create)/.test(name) ? value.getCallSignatures()[0].getReturnType() : undefined,
  }
}

/** What Wooks itself declares for its users. Only the response is meant to be subclassed. */
function isPublic({ name, declarations: [declaration] = [] }) {
  if (
    !/@wooksjs|\/wooks\/|@prostojs/.test(declaration?.getSourceFile().fileName.split('node_modules').at(-1))
  )
    return false
  const flags = ts.getCombinedModifierFlags(declaration)
  if (flags & ts.ModifierFlags.Protected) return declaration.parent.name.text === 'HttpResponse'
  return !(flags & ts.ModifierFlags.Private) && name[0] !== '_'
}

/** Each of a package's names, whether it can be called, and whether Ambit has it. */
function* compare({ theirs, ours }) {
  const own = exportsOf(ours)
  for (const [name, symbol] of exportsOf(theirs)) {
    const wanted = sidesOf(name, symbol)
    const given = own.has(name) ? sidesOf(name, own.get(name)) : {}
    const present = ['value', 'type'].every((side) => !wanted[side] || given[side])
    yield {
      name,
      word: name,
      present,
      callable: !!(symbol.flags & ts.SymbolFlags.Class || wanted.value?.getCallSignatures()[0]),
    }
    if (!present) continue
    for (const side of ['value', 'type', 'result']) {
      for (const member of wanted[side]?.getProperties().filter(isPublic) ?? []) {
        const owner = member.declarations[0].parent.name?.text ?? (side === 'result' ? `${name}()` : name)
        yield {
          name: `${owner}.${member.name}`,
          word: member.name,
          present: !!given[side]?.getProperty(member.name),
          callable: checker.getTypeOfSymbol(member).getCallSignatures().length > 0,
        }
      }
    }
  }
}

const names = pairs.flatMap((pair) => [...compare(pair)])
const distinct = (list) => [...new Set(list)].sort()

it('declares every export and member of Wooks but those in the manual’s table', () => {
  expect(distinct(names.map(({ name }) => name)).length).toBeGreaterThan(400)
  expect(distinct(names.filter(({ present }) => !present).map(({ name }) => name))).toEqual(ABSENT.toSorted())
})

it('has a program that calls each of their functions', () => {
  const folder = join(import.meta.dirname, 'programs')
  const words = new Set(
    readdirSync(folder).flatMap((file) => readFileSync(join(folder, file), 'utf8').match(/\w+/g)),
  )
  const uncalled = names.filter(({ present, callable, word }) => present && callable && !words.has(word))
  expect(distinct(uncalled.map(({ name }) => name))).toEqual([])
})

describe.each(VERSIONS)('what Wooks $version has at run time', ({ folder, moves }) => {
  it.each(Object.entries(moves))('of %s is in %s', async (from, to) => {
    const [theirs, ours] = [createRequire(join(folder, 'index.js'))(from), await import(to)]
    const missing = Object.keys(theirs).filter((name) => typeof ours[name] !== typeof theirs[name])
    expect(missing.filter((name) => !ABSENT.includes(name))).toEqual([])
  })
})
