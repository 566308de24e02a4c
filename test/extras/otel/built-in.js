// An app without an SDK, for Deno's own OpenTelemetry. It answers one request, and ends.
import { createHttpApp } from 'ambit-http'
import { telemetry } from 'ambit-http/otel'

const app = createHttpApp().use(telemetry())
app.get('/users/:id', () => {
  setTimeout(() => app.close(), 20)
  return 'user'
})
console.log((await app.listen(0, '127.0.0.1')).url)
