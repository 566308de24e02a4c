import type { EventContext } from '../../context/event-context.ts'
import type { RawResponse } from '../../context/raw-response.ts'
import { attachHook } from '../../context/store.ts'
import { useResponse as useHttpResponse } from '../../response/http-response.ts'

export interface LegacyResponse {
  /** `status(201)` sets, `status()` reads, and `status.value` does both. */
  status: ((code?: number) => number) & { value: number }
  rawResponse(options?: { passthrough?: boolean }): RawResponse
  hasResponded(): boolean
}

/** The `useResponse()` of Wooks 0.6 and older. */
export function useResponse(ctx?: EventContext): LegacyResponse {
  const response = useHttpResponse(ctx)
  const status = (code?: number): number => (code === undefined ? response : response.setStatus(code)).status
  return {
    status: attachHook(status, { get: () => status(), set: (code: number) => status(code) }),
    rawResponse: (options) => response.getRawRes(options?.passthrough),
    hasResponded: () => response.responded,
  }
}
