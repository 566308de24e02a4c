import { createApp, type HttpApp } from '../../src/app/app.ts'
import type { HttpAppOptions } from '../../src/app/options.ts'
import type { AppRuntime } from '../../src/app/state.ts'
import type { Wooks } from '../../src/app/wooks.ts'
import {
  prepareContext,
  type TestRunner,
  type TTestHttpContext,
} from '../../src/extras/testing/test-context.ts'

export type CreateHttpApp = (options?: HttpAppOptions, wooks?: Wooks) => HttpApp

export function appFactory(runtime: AppRuntime): CreateHttpApp {
  return (options, wooks) => createApp(runtime, options, wooks)
}

export function testContextFactory(runtime: AppRuntime): (options: TTestHttpContext) => TestRunner {
  return (options) => prepareContext(runtime, options)
}
