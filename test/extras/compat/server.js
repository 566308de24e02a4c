import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createHttpApp, useBody, useRequest } from 'ambit-http'

const app = createHttpApp()

app.all('/spread', async () => {
  const { url, headers, signal } = { ...useRequest() }
  await sleep(20)
  const body = await useBody().parseBody()
  const { method } = { ...useRequest() }
  return { method, url, length: headers['content-length'], aborted: signal.aborted, body }
})

app.get('/backlog', async () => {
  try {
    await (await createHttpApp().listen(0, '127.0.0.1', 7)).close()
    return { outcome: 'listened' }
  } catch (error) {
    return { outcome: error.message }
  }
})

app.get('/attach', async () => {
  const other = createHttpApp()
  other.get('/', () => 'own')
  const server = createServer(other.getServerCb()).listen(0, '127.0.0.1')
  await once(server, 'listening')
  other.attachServer(server)
  const text = await (await fetch(`http://127.0.0.1:${server.address().port}`)).text()
  await other.close({ timeoutMs: 1000 })
  return { text, listening: server.listening }
})

console.log((await app.listen({ port: 0, host: '127.0.0.1' })).url)
