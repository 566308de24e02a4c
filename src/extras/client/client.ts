import type { RouteHandle } from '../../app/route-types.ts'
import { fillPattern, type PathValues } from '../../router/fill.ts'
import { parsePattern } from '../../router/pattern.ts'
import type { Client, ClientResult } from './types.ts'

type HeaderRecord = Record<string, string>

export interface ClientOptions {
  /** The global one by default. `app.fetch` fits. */
  fetch?(request: Request): Response | Promise<Response>
  headers?: HeaderRecord | (() => HeaderRecord | Promise<HeaderRecord>)
}

interface CallOptions {
  params?: PathValues
  query?: object
  body?: unknown
  headers?: HeaderRecord
  signal?: AbortSignal
}

/** Fills a query or a form. An array repeats its name. */
function fill<Target extends URLSearchParams | FormData>(target: Target, values: object = {}): Target {
  for (const [name, value] of Object.entries(values)) {
    for (const item of [value].flat()) if (item != null) target.append(name, item.toJSON?.() ?? item)
  }
  return target
}

function encodeBody(body: unknown, headers: Headers): BodyInit | undefined {
  if (
    body === undefined ||
    ArrayBuffer.isView(body) ||
    [Blob, ArrayBuffer, FormData, URLSearchParams].some((type) => body instanceof type)
  ) {
    return body as BodyInit
  }
  const hasFile = Object.values(body ?? {})
    .flat()
    .some((value) => value instanceof Blob)
  if (hasFile) return fill(new FormData(), body as object)
  if (!headers.has('content-type')) headers.set('content-type', 'application/json')
  return JSON.stringify(body)
}

/** JSON and text are read. Anything else, such as a file or an event stream, is left in the response. */
async function read(response: Response): Promise<unknown> {
  const type = response.headers.get('content-type') ?? ''
  const isJson = /^[^;]*[/+]json\s*(;|$)/i.test(type)
  if (!isJson && !/^text\/(?!event-stream)/i.test(type)) return undefined
  const text = await response.text()
  return isJson ? (text ? JSON.parse(text) : undefined) : text
}

/**
 * Makes a client that is typed by a record of route handles.
 *
 * @example
 * const client = createClient<typeof routes>('https://api.example')
 * const result = await client.get('/notes/:id', { params: { id: 7 } })
 * if (result.ok) console.log(result.data.title)
 */
export function createClient<Routes extends Record<string, RouteHandle>>(
  baseUrl: string | URL,
  { fetch: send = (request) => fetch(request), headers: common }: ClientOptions = {},
): Client<Routes> {
  const call = async (
    method: string,
    path: string,
    options: CallOptions = {},
  ): Promise<ClientResult<unknown>> => {
    const query = String(fill(new URLSearchParams(), options.query))
    const url =
      String(baseUrl).replace(/\/$/, '') +
      fillPattern(parsePattern(path), options.params) +
      (query && `?${query}`)
    const headers = new Headers(typeof common === 'function' ? await common() : common)
    for (const entry of Object.entries(options.headers ?? {})) headers.set(...entry)
    const body = encodeBody(options.body, headers)

    const response = await send(new Request(url, { method, headers, body, signal: options.signal }))
    const { ok, status } = response
    if (ok) return { ok, status, data: await read(response), response }
    // A proxy on the way may answer with a page of its own.
    const sent = await read(response).catch(() => {})
    const fields = typeof sent === 'string' ? { message: sent } : (sent as object)
    return {
      ok,
      status,
      error: { statusCode: status, message: '', error: response.statusText, ...fields },
      response,
    }
  }
  const methods = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options']
  return Object.fromEntries(methods.map((method) => [method, call.bind(null, method.toUpperCase())])) as never
}
