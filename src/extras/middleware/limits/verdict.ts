/** What a count says of one request. A Workers binding tells only whether it is allowed. */
export interface Verdict {
  allowed: boolean
  limit?: number | undefined
  windowMs?: number | undefined
  remaining?: number | undefined
  resetMs?: number | undefined
}
