import { legacyWooksClass } from '../../src/extras/compat/wooks.ts'
import { nodeContextCreator } from '../node/own-server.ts'
import { createHttpApp } from './main.ts'
import { denoRuntime } from './runtime.ts'

export * from '../generic/compat-exports.ts'
export { createHttpApp, prepareTestHttpContext } from './main.ts'

export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
export const createHttpContext = /* @__PURE__ */ nodeContextCreator(denoRuntime)
