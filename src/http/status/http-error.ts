import { checkStatus, reasonPhrase } from './status.ts'
import type { THttpErrorCodes } from './status-codes.ts'

/** What every error reply holds. */
export interface TWooksErrorBody {
  statusCode: number
  message: string
  error?: string
}

/** An error body as it is rendered: with its reason phrase and any extra fields. */
export interface TWooksErrorBodyExt extends TWooksErrorBody {
  error: string
  [extra: string]: unknown
}

// An Error by prototype alone. A refusal is an ordinary outcome, and capturing a stack would cost
// more than the rest of the request.
const StacklessError = /* @__PURE__ */ (() => {
  function Stackless(): void {}
  Stackless.prototype = Error.prototype
  return Stackless as unknown as new () => Error
})()

/**
 * Ends the request with a status. Throw it or return it.
 *
 * @example
 * throw new HttpError(404, 'No such note')
 * throw new HttpError(409, { message: 'Name taken', field: 'name' })
 */
export class HttpError<Details extends object = Record<string, unknown>> extends StacklessError {
  override name = 'HttpError'
  /** What the client is sent. */
  readonly body: TWooksErrorBodyExt

  constructor(code: THttpErrorCodes | (number & {}) = 500, details: string | Details = '') {
    super()
    const fields = typeof details === 'object' ? (details as Partial<TWooksErrorBody> | null) : undefined
    this.message = String((fields ? fields.message : details) ?? '')
    const fixed = { statusCode: checkStatus(code), message: this.message, error: reasonPhrase(code) }
    this.body = fields && !(fields instanceof Error) ? Object.assign({ ...fixed, ...fields }, fixed) : fixed
  }
}

/** A request past one of its limits, or a result that fails its schema. No later handler of a chain gets to try it again. */
export class LimitError extends HttpError {}
