import { appFactory, testContextFactory } from '../generic/bind.ts'
import { denoRuntime } from './runtime.ts'

export * from '../../src/index.ts'

export const createHttpApp = /* @__PURE__ */ appFactory(denoRuntime)
export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(denoRuntime)
