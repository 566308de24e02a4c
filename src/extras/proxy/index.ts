export type { ProxyFilter } from './filter.ts'
export { type ProxyOptions, useProxy } from './use-proxy.ts'
