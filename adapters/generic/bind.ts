import { createApp, type HttpApp } from '../../src/app/app.ts'
import type { HttpAppOptions } from '../../src/app/settings.ts'
import type { Wooks } from '../../src/app/wooks.ts'
import type { Runtime } from '../../src/runtime/runtime.ts'
import { prepareContext, type TestRunner, type TTestHttpContext } from '../../src/testing/test-context.ts'

export type CreateHttpApp = (options?: HttpAppOptions, wooks?: Wooks) => HttpApp

export function appFactory(runtime: Runtime): CreateHttpApp {
  return (options, wooks) => createApp(runtime, options, wooks)
}

export function testContextFactory(runtime: Runtime): (options: TTestHttpContext) => TestRunner {
  return (options) => prepareContext(runtime, options)
}
