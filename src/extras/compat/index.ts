// Laid over the main entry by each variant of `/compat`, which adds `Wooks` and `createHttpContext`.
export { useHttpContext } from './context.ts'
export { createWooksResponder } from './own-server.ts'
export { useResponse } from './response.ts'
export { httpShortcuts, WooksHttp } from './wooks.ts'
