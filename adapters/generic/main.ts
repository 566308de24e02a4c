import { appFactory, testContextFactory } from './bind.ts'
import { genericRuntime } from './runtime.ts'

export * from './exports.ts'

/**
 * Makes an app. Apps that are given the same `Wooks` share one router.
 *
 * @example
 * const app = createHttpApp()
 * app.get('/hello/:name', ({ params }) => `Hello ${params.name}!`)
 */
export const createHttpApp = /* @__PURE__ */ appFactory(genericRuntime)

/**
 * Makes a request's context without an app, and gives a function that runs code in it.
 *
 * @example
 * const run = prepareTestHttpContext({ url: '/', headers: { cookie: 'theme=dark' } })
 * run(() => useCookies().getCookie('theme'))
 */
export const prepareTestHttpContext = /* @__PURE__ */ testContextFactory(genericRuntime)
