// What every subject of the everyday suite shares: the app's own code, and its values.
import process from 'node:process'
import { z } from 'zod'

/** The origin of upstream.js, and a folder that holds `static/`. */
export const { UPSTREAM = 'http://127.0.0.1:3001', FILES = '.' } = process.env

export const ON_WORKERD = globalThis.navigator?.userAgent === 'Cloudflare-Workers'

export const SECRET = 'a-secret-for-the-benchmark-alone-0123456789'
export const ORIGIN = 'https://app.example'

export const items = (count) =>
  Array.from({ length: count }, (_, n) => ({
    id: n + 1,
    name: `Item ${(n * 7919) % 10_007}`,
    price: ((n * 613) % 9973) / 100,
    tags: ['home', n % 3 ? 'weekly' : 'sale'],
    inStock: n % 5 > 0,
  }))

export const Items = z.array(
  z.object({
    id: z.number().int(),
    name: z.string().min(1),
    price: z.number().nonnegative(),
    tags: z.array(z.string()),
    inStock: z.boolean(),
  }),
)
export const Order = z.object({ customer: z.string(), items: Items })

/** 11 KB as JSON. */
export const CATALOGUE = items(140)
export const LIST = items(200)

export const orderReceipt = (order) => ({ customer: order.customer, count: order.items.length })
export const formReceipt = (form) => ({ count: Object.keys(form).length, message: form.message })
export const uploadReceipt = (title, { name, size }) => ({ title, name, size })

/** Stands for a library that takes a `Request` and gives a `Response`. */
export const library = async (request) => Response.json(orderReceipt(await request.json()), { status: 201 })

const CHUNK = new Uint8Array(16_384).fill(120)

export function chunks() {
  let left = 64
  return new ReadableStream({
    pull: (controller) => (left-- ? controller.enqueue(CHUNK.slice()) : controller.close()),
  })
}
