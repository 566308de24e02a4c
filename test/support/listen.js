import { once } from 'node:events'
import { onTestFinished } from 'vitest'

/** Lets a Node server listen for the length of the current test, and gives its URL. */
export async function listen(server, scheme = 'http') {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    server.closeAllConnections?.()
  })
  return `${scheme}://127.0.0.1:${server.address().port}`
}
