import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { typecheck } from '../support/typecheck.js'

it('makes a wrong result, a missing header or a field of another status a compile error', {
  timeout: 120_000,
}, () => {
  expect(typecheck({ 'contract.ts': readFileSync(new URL('contract.ts', import.meta.url), 'utf8') })).toBe('')
})
