import { appFactory, testContextFactory } from '../generic/bind.ts'
import { nodeRuntime } from './runtime.ts'

export * from '../generic/exports.ts'

export const createHttpApp = /* @__PURE__ */ appFactory(nodeRuntime)
export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(nodeRuntime)
