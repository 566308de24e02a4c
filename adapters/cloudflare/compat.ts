import { legacyWooksClass } from '../../src/compat/wooks.ts'
import { createHttpApp } from './main.ts'

export {
  createWooksResponder,
  httpShortcuts,
  useHttpContext,
  useResponse,
  WooksHttp,
} from '../../src/compat/index.ts'
export { createHttpContext } from '../generic/compat.ts'
export * from './main.ts'

export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
