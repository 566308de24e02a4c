import { legacyWooksClass } from '../../src/extras/compat/wooks.ts'
import { nodeContextCreator } from '../node/own-server.ts'
import { createHttpApp } from './main.ts'
import { bunRuntime } from './runtime.ts'

export {
  createWooksResponder,
  httpShortcuts,
  useHttpContext,
  useResponse,
  WooksHttp,
} from '../../src/extras/compat/index.ts'
export * from './main.ts'

export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
export const createHttpContext = /* @__PURE__ */ nodeContextCreator(bunRuntime)
