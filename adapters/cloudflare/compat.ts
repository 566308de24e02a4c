import { legacyWooksClass } from '../../src/extras/compat/wooks.ts'
import { createHttpApp } from './main.ts'

export {
  createWooksResponder,
  httpShortcuts,
  useHttpContext,
  useResponse,
  WooksHttp,
} from '../../src/extras/compat/index.ts'
export { createHttpContext } from '../generic/compat.ts'
export * from './main.ts'

export const Wooks = /* @__PURE__ */ legacyWooksClass(createHttpApp)
