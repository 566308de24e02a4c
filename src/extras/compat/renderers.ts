import { contextOf } from '../../context/current.ts'
import { preferred } from '../../http/content/negotiate.ts'
import type { TWooksErrorBodyExt } from '../../http/status/http-error.ts'
import type { BaseHttpResponse, TWooksResponseRenderer } from '../../response/base-response.ts'
import { errorText, FORMATS } from '../../response/error-format.ts'
import { errorPage } from '../../response/error-page.ts'
import { isAscii } from '../../values/bytes.ts'
import { isStream } from '../../values/chunks.ts'

type ErrorResponse = BaseHttpResponse<TWooksErrorBodyExt>

/** Writes text as it is, and an object as JSON. Extend it for a renderer of your own. */
export class BaseHttpResponseRenderer<Body = unknown> implements TWooksResponseRenderer<Body> {
  render(response: BaseHttpResponse<Body>): string | Uint8Array {
    const { body } = response
    if (body === undefined || body === null) return ''
    if (body instanceof Uint8Array) return body
    if (isStream(body) || body instanceof Blob || typeof body === 'function') {
      throw new TypeError('This renderer takes text, bytes and data: return a stream or a Blob in a Response')
    }
    const isData = typeof body === 'object'
    const text = isData ? JSON.stringify(body) : String(body)
    const type = isData ? 'application/json' : isAscii(text) ? 'text/plain' : 'text/plain; charset=utf-8'
    if (!response.getContentType()) response.setContentType(type)
    return text
  }
}

function written(response: ErrorResponse, type: string, write: (data: TWooksErrorBodyExt) => string): string {
  return write(response.setContentType(type).body as TWooksErrorBodyExt)
}

/** Writes an error as JSON, a page or text, by `Accept`. Override one of the three to change it. */
export class HttpErrorRenderer extends BaseHttpResponseRenderer<TWooksErrorBodyExt> {
  renderJson(response: ErrorResponse): string {
    return written(response, 'application/json', JSON.stringify)
  }

  renderHtml(response: ErrorResponse): string {
    return written(response, 'text/html; charset=utf-8', errorPage)
  }

  renderText(response: ErrorResponse): string {
    return written(response, 'text/plain; charset=utf-8', errorText)
  }

  override render(response: ErrorResponse): string {
    const ctx = contextOf()
    const type = preferred(ctx.header('accept'), FORMATS)
    ctx.draft.vary('Accept')
    response.status = response.body?.statusCode ?? 500
    if (type === 'text/html') return this.renderHtml(response)
    return type === 'text/plain' ? this.renderText(response) : this.renderJson(response)
  }
}
