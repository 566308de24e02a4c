import { createApp } from '../../src/app/app.ts'
import {
  type CreateHttpApp,
  globalWooksGetter,
  wooksClass,
  wooksHttpClass,
} from '../../src/extras/compat/classes.ts'
import { testContextFactory } from '../generic/bind.ts'
import { bunRuntime, serveOptions } from './runtime.ts'

export * from '../generic/exports.ts'

export const createHttpApp: CreateHttpApp = (options, wooks) =>
  Object.assign(createApp(bunRuntime, options, wooks), serveOptions)

export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(bunRuntime)

export const Wooks = /* @__PURE__ */ wooksClass(createHttpApp)
export const WooksHttp = /* @__PURE__ */ wooksHttpClass(createHttpApp)
export const getGlobalWooks = /* @__PURE__ */ globalWooksGetter(Wooks)
