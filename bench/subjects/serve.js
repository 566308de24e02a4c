// Starts one subject on the runtime that runs this file: serve.js <subject> <port>
import process from 'node:process'

const [name, portText] = process.argv.slice(2)
const [port, hostname] = [Number(portText), '127.0.0.1']
const subject = await import(`./${name}.js`)
const fetch = subject.default?.fetch
const overrideGlobalObjects = !process.env.NATIVE_RESPONSE

if (subject.listen) await subject.listen(port)
else if (globalThis.Bun) Bun.serve({ port, hostname, fetch })
else if (globalThis.Deno) Deno.serve({ port, hostname, onListen() {} }, fetch)
else if (subject.listenOnNode) await subject.listenOnNode(port)
else (await import('@hono/node-server')).serve({ port, hostname, fetch, overrideGlobalObjects })

// A profile is written on exit, which a signal alone would skip.
if (process.env.PROFILE) for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit())

setTimeout(() => console.log(`http://${hostname}:${port}`), 50)
