import { createRequire } from 'node:module'
import process from 'node:process'
import { trace } from '@opentelemetry/api'
import { app, startSdk } from './traced.js'

startSdk()
if (process.env.INSTRUMENTED) {
  const { HttpInstrumentation } = await import('@opentelemetry/instrumentation-http')
  new HttpInstrumentation({ ignoreIncomingRequestHook: ({ url }) => !url.startsWith('/t/') }).enable()
  // It patches the module when that is required.
  createRequire(import.meta.url)('node:http')
}
// A span that is active at the start must not become the parent of requests.
await trace
  .getTracer('test')
  .startActiveSpan('start', async () => console.log((await app.listen(0, '127.0.0.1')).url))
