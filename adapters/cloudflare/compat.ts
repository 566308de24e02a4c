import { legacyWooksClass } from '../../src/extras/compat/wooks.ts'
import { createHttpApp } from './main.ts'

export { createHttpContext } from '../generic/compat.ts'
export * from '../generic/compat-exports.ts'
export { createHttpApp, prepareTestHttpContext } from './main.ts'

export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
