import { legacyWooksClass } from '../../src/extras/compat/wooks.ts'
import { createHttpApp } from './main.ts'
import { nodeContextCreator } from './own-server.ts'
import { nodeRuntime } from './runtime.ts'

export * from '../generic/compat-exports.ts'
export { createHttpApp, prepareTestHttpContext } from './main.ts'

export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
export const createHttpContext = /* @__PURE__ */ nodeContextCreator(nodeRuntime)
