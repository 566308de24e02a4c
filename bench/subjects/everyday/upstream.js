// What the proxy and fetch rows ask: bun upstream.js [port]. Bun sends a static route without running JavaScript.
import process from 'node:process'
import { items } from './api.js'

const server = Bun.serve({
  hostname: '127.0.0.1',
  port: Number(process.argv[2] ?? 3001),
  routes: {
    '/small': Response.json(items(26)),
    '/large': new Response(new Uint8Array(1_048_576).fill(120), {
      headers: { 'content-type': 'application/octet-stream' },
    }),
  },
})
console.log(server.url.origin)
