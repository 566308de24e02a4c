import { createApp } from '../../src/app/app.ts'
import type { AppRuntime } from '../../src/app/state.ts'
import type { CreateHttpApp } from '../../src/extras/compat/classes.ts'
import {
  prepareContext,
  type TestRunner,
  type TTestHttpContext,
} from '../../src/extras/testing/test-context.ts'

export function appFactory(runtime: AppRuntime): CreateHttpApp {
  return (options, wooks) => createApp(runtime, options, wooks)
}

export function testContextFactory(runtime: AppRuntime): (options: TTestHttpContext) => TestRunner {
  return (options) => prepareContext(runtime, options)
}
