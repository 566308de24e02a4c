import { HttpError } from './status/http-error.ts'

/** The Fetch standard forbids a `Request` with these methods, and a client may still send one. */
export function isFetchMethod(method: string): boolean {
  return !/^(TRACE|TRACK|CONNECT)$/i.test(method)
}

export function checkFetchMethod(method: string): void {
  if (!isFetchMethod(method)) throw new HttpError(501, `${method} is not supported here`)
}
