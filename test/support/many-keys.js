// Prints the megabytes that stay alive after so many keys: many-keys.js <networks|longest> <count> [maxKeys]
import process from 'node:process'
import { createHttpApp } from 'ambit-http'
import { rateLimit } from 'ambit-http/middleware'

const [kind, total, maxKeys] = process.argv.slice(2)
let count = 0

const KEYS = {
  networks: () => `2001:db8:${(count >> 16).toString(16)}:${(count & 0xffff).toString(16)}::/64`,
  // The longest that is kept as it is, in characters of two bytes, and cut from a long text.
  longest: () => (String(count).padStart(128, '字') + ' '.repeat(1000)).slice(0, 128),
}

const app = createHttpApp()
const limit = rateLimit({ limit: 1, window: '1h', key: KEYS[kind], maxKeys: maxKeys && Number(maxKeys) })
app.get('/', { use: limit }, () => {})
const request = new Request('http://localhost/')

async function liveBytes() {
  for (let round = 0; round < 3; round++) {
    if (globalThis.Bun) Bun.gc(true)
    else gc()
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
  return process.memoryUsage().heapUsed
}

const before = await liveBytes()
for (; count < Number(total); count++) {
  const { status } = await app.fetch(request)
  if (status !== 204) throw new Error(`Key ${count} got a ${status}`)
}
const kept = (await liveBytes()) - before
// The table is still in use, and still knows the last key.
count--
if ((await app.fetch(request)).status !== 429) throw new Error('The last key was forgotten')
console.log(String(kept / 1e6))
