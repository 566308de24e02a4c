// The runtime's own server inside AsyncLocalStorage, with no framework, limits or checks: the ceiling for each row.
// The app's own code is the same as everywhere, so a row that returns a `Response` or a web stream still makes one.
import { AsyncLocalStorage } from 'node:async_hooks'
import { SESSION, user } from '../api.js'
import { chunks, FILES, formReceipt, library, Order, orderReceipt, UPSTREAM, uploadReceipt } from './api.js'
import { catalogue, FILE_TYPES, signedCookie } from './bare-answers.js'

const created = (value) => Response.json(value, { status: 201 })

async function file(name, whole) {
  const path = `${FILES}/static/${name}`
  const headers = { 'content-type': FILE_TYPES[name] }
  if (globalThis.Bun) return new Response(Bun.file(path), { headers })
  return new Response(whole ? Deno.readFileSync(path) : (await Deno.open(path)).readable, { headers })
}

const ROUTES = {
  '/response': () => Response.json(user('42')),
  '/library/orders': library,
  '/orders': async (request) => {
    const { data, error } = Order.safeParse(await request.json())
    return error ? new Response(null, { status: 422 }) : created(orderReceipt(data))
  },
  '/form': async (request) =>
    created(formReceipt(Object.fromEntries(new URLSearchParams(await request.text())))),
  '/upload': async (request) => {
    const form = await request.formData()
    return created(uploadReceipt(form.get('title'), form.get('file')))
  },
  '/login': () => Response.json(user('me'), { headers: { 'set-cookie': signedCookie('session', SESSION) } }),
  '/site/catalogue': () => {
    const { body, headers } = catalogue()
    return new Response(body, { headers })
  },
  '/chunks': () => new Response(chunks()),
  '/proxy': (request) => fetch(`${UPSTREAM}/small`, { headers: request.headers }),
  '/fetch': () => fetch(`${UPSTREAM}/large`),
  '/static/small.css': () => file('small.css', true),
  '/static/large.png': () => file('large.png', false),
}

const storage = new AsyncLocalStorage()

export default {
  fetch(request) {
    const { url } = request
    const route = ROUTES[url.slice(url.indexOf('/', 'http://'.length))]
    return route ? storage.run({ request }, route, request) : new Response(null, { status: 404 })
  },
}

// By a variable, so that a Worker's bundle leaves it out.
const ON_NODE = './bare-node.js'
export const listenOnNode = async (port) => (await import(ON_NODE)).listen(port)
