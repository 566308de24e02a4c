import { appFactory, testContextFactory } from '../generic/bind.ts'
import { denoRuntime } from './runtime.ts'

export * from '../generic/exports.ts'

export const createHttpApp = /* @__PURE__ */ appFactory(denoRuntime)
export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(denoRuntime)
