import { contextCreator } from '../../src/extras/compat/own-server.ts'
import { type LegacyWooks, legacyWooksClass } from '../../src/extras/compat/wooks.ts'
import { createHttpApp } from './main.ts'

export * from './compat-exports.ts'
export { createHttpApp, prepareTestHttpContext } from './main.ts'

/** A router that also takes routes itself, as in the first releases of Wooks. */
export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
export type Wooks = LegacyWooks

/** Makes a context current for a request of your own `node:http` server. */
export const createHttpContext = /* @__PURE__ */ contextCreator(() => {
  throw new Error('createHttpContext needs a Node server, which this runtime lacks: use createHttpApp')
})
