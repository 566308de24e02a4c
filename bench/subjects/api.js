// What every subject serves: the same table of routes and the same values.
import process from 'node:process'

const AREAS = 'projects teams orders invoices customers products tickets reports devices accounts'.split(' ')

// Shaped like the GitHub API: nested resources, and literals beside parameters.
const AREA_ROUTES = `GET /@
POST /@
GET /@/search
GET /@/:id
PATCH /@/:id
DELETE /@/:id
GET /@/:id/events
GET /@/:id/members
GET /@/:id/members/:user
PUT /@/:id/members/:user
DELETE /@/:id/members/:user
GET /@/:id/comments
POST /@/:id/comments
GET /@/:id/comments/latest
GET /@/:id/comments/:comment
PATCH /@/:id/comments/:comment
GET /@/:id/comments/:comment/reactions
GET /@/:id/labels
GET /@/:id/labels/:name
DELETE /@/:id/labels/:name
GET /@/:id/hooks
POST /@/:id/hooks/:hook/tests
GET /@/:id/stats/activity
GET /@/:id/files/*`

/** The routes beside those that are measured, as `[method, pattern]`. */
export function routeTable(count = Number(process.env.ROUTES ?? 240)) {
  const lines = AREA_ROUTES.split('\n')
  return Array.from({ length: count }, (_, index) => {
    const area = Math.floor(index / lines.length)
    const name = AREAS[area % AREAS.length] + (Math.floor(area / AREAS.length) || '')
    const [method, pattern] = lines[index % lines.length].replace('@', name).split(' ')
    return [method.toLowerCase(), pattern]
  })
}

export const user = (id) => ({ id, name: 'Ada', active: true })

export const SESSION = 's3cr3t-0123456789abcdef'
export const TOKEN = 'Bearer good'
export const STEPS = [1, 2, 3, 4, 5]

const CHUNK = new Uint8Array(65_536).fill(120)

export function megabyte() {
  let left = 16
  return new ReadableStream({
    pull: (controller) => (left-- ? controller.enqueue(CHUNK.slice()) : controller.close()),
  })
}

/** For the frameworks that have no decompression of their own. It has no limits. */
export const gunzipJson = (request) =>
  new Response(request.body.pipeThrough(new DecompressionStream('gzip'))).json()
