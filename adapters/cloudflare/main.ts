import { globalWooksGetter, wooksClass, wooksHttpClass } from '../../src/extras/compat/classes.ts'
import { appFactory, testContextFactory } from '../generic/bind.ts'
import { workerRuntime } from './runtime.ts'

export * from '../generic/exports.ts'

export const createHttpApp = /* @__PURE__ */ appFactory(workerRuntime)
export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(workerRuntime)

export const Wooks = /* @__PURE__ */ wooksClass(createHttpApp)
export const WooksHttp = /* @__PURE__ */ wooksHttpClass(createHttpApp)
export const getGlobalWooks = /* @__PURE__ */ globalWooksGetter(Wooks)
