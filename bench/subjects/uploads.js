// The app of `uploads`: one handler, with and without a limit in front.
import { createHttpApp, HttpError, useBody } from 'ambit-http'
import { concurrencyLimit } from 'ambit-http/middleware'

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

// Without the limit, 200 reads share one core and could pass the default 10 s.
const app = createHttpApp({ requestLimits: { readTimeoutMs: 120_000 } })
const length = async () => (await useBody().rawBody()).length

app.post('/free', length)
app.use('/limited/*', concurrencyLimit({ limit: 8, queue: 32 }))
app.post('/limited/upload', length)

let arrived = 0
app.get('/limited/together', async () => {
  arrived++
  for (let round = 0; round < 200 && arrived < 8; round++) await pause(10)
  return arrived < 8 ? new HttpError(500) : 'together'
})

export const listen = (port) => app.listen(port, '127.0.0.1')
