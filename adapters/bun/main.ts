import { createApp } from '../../src/app/app.ts'
import { type CreateHttpApp, testContextFactory } from '../generic/bind.ts'
import { bunRuntime, serveOptions } from './runtime.ts'

export * from '../generic/exports.ts'

export const createHttpApp: CreateHttpApp = (options, wooks) =>
  Object.assign(createApp(bunRuntime, options, wooks), serveOptions)

export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(bunRuntime)
