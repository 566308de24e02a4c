import { appFactory, testContextFactory } from '../generic/bind.ts'
import { workerRuntime } from './runtime.ts'

export * from '../generic/exports.ts'

export const createHttpApp = /* @__PURE__ */ appFactory(workerRuntime)
export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(workerRuntime)
