// What every variant of `/compat` shares: the main entry, and the names that shadow it or add to it.
export { useHttpContext } from '../../src/extras/compat/context.ts'
export { createWooksResponder } from '../../src/extras/compat/own-server.ts'
export { useResponse } from '../../src/extras/compat/response.ts'
export { httpShortcuts, WooksHttp } from '../../src/extras/compat/wooks.ts'
export * from './exports.ts'
