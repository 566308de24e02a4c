import { expect } from 'vitest'
import { httpSend } from '../support/http.js'

/** As much of a browser's `fetch` as signing in needs: it keeps cookies, and names its origin. */
export function browserFetch(origin, extra = {}) {
  const cookies = new Map()
  const send = async (url, init = {}) => {
    const headers = new Headers(init.headers)
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ')
    for (const [name, value] of Object.entries({ origin, cookie, ...extra })) headers.set(name, value)
    const response = await fetch(url, { ...init, headers, redirect: 'manual' })
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)
      if (/max-age=0/i.test(line)) cookies.delete(name)
      else cookies.set(name, value)
    }
    return response
  }
  return Object.assign(send, { cookies })
}

/**
 * A client that can leave: `leave()` resets the connections of its `fetch`. Local workerd notices nothing less
 * while it has nothing to write.
 */
export function leavingClient() {
  const controller = new AbortController()
  return {
    leave: () => controller.abort(),
    async fetch(input, init) {
      const request = new Request(input, init)
      const { origin, pathname, search } = new URL(request.url)
      return httpSend(origin, pathname + search, {
        method: request.method,
        headers: Object.fromEntries(request.headers),
        body: request.body ? Buffer.from(await request.arrayBuffer()) : undefined,
        signal: controller.signal,
        reset: true,
      })
    },
  }
}

export const noteOf = async (server, id) => (await fetch(`${server.url}/notes/${id}`)).text()

export const expectNote = (server, id, text) =>
  expect.poll(() => noteOf(server, id), { interval: 10, timeout: 10_000 }).toBe(text)

/** Leaves once the work under `id` has begun, and expects its signal to abort then and no sooner. */
export async function expectAbortOnLeaving(server, id, client) {
  await expectNote(server, id, 'waiting')
  client.leave()
  await expectNote(server, id, 'aborted')
}

/** The first values of a stream that is left open. */
export async function firstOf(iterable, count) {
  const iterator = iterable[Symbol.asyncIterator]()
  const values = []
  while (values.length < count) values.push((await iterator.next()).value)
  return values
}
