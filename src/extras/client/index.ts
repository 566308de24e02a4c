export { type ClientOptions, createClient } from './client.ts'
export type { Client, ClientError, ClientResult } from './types.ts'
