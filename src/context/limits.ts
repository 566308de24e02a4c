import { isRecord } from '../values/kinds.ts'
import { checkOption } from '../values/options.ts'

export interface Limits {
  /** Bytes of an encoded body, as sent. 1 MiB by default. */
  maxCompressed: number
  /** Bytes of an unencoded or a decoded body. 10 MiB by default. */
  maxInflated: number
  /** Decoded bytes for each encoded one. 100 by default. */
  maxRatio: number
  /** How long the body may take to arrive; 0 is off. 10 000 by default. */
  readTimeoutMs: number
  /** Parts of a multipart body, or pairs of a form. 1000 by default. */
  maxFields: number
  /** How deep JSON may nest. 500 by default. */
  maxDepth: number
}

export type TRequestLimits = Partial<Limits>

export const DEFAULT_LIMITS: Limits = {
  maxCompressed: 1_048_576,
  maxInflated: 10_485_760,
  maxRatio: 100,
  readTimeoutMs: 10_000,
  maxFields: 1000,
  maxDepth: 500,
}

/** Gives new limits; the old ones may be shared and stay as they are. */
export function withLimits(base: Limits, changes?: TRequestLimits): Limits {
  if (changes === undefined) return base
  checkOption('requestLimits', isRecord(changes), 'an object')
  const limits = { ...base }
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) continue
    checkOption(`requestLimits.${name}`, Object.hasOwn(base, name), Object.keys(base).join(', '))
    checkOption(`requestLimits.${name}`, typeof value === 'number' && value >= 0, 'a number, 0 or more')
    limits[name as keyof Limits] = value
  }
  return limits
}
