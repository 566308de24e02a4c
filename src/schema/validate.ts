import type { HandlerInput, RouteOptions } from '../app/route-types.ts'
import { parsedBody } from '../body/parse.ts'
import type { Context } from '../context/context.ts'
import { HttpError } from '../errors/http-error.ts'
import { queryRecord } from '../request/url.ts'

/** One reason why a request was refused with a 422. */
export interface ValidationIssue {
  in: 'params' | 'query' | 'body'
  path: (string | number)[]
  message: string
}

// An array of a million wrong items must not earn a reply of a million issues.
const MAX_ISSUES = 100

/** Checks a request against a route's schemas, and gives the handler's argument. */
export async function validate(ctx: Context, options: RouteOptions): Promise<HandlerInput> {
  const input: HandlerInput & Record<string, unknown> = { params: ctx.params ?? {} }
  const issues: ValidationIssue[] = []
  for (const part of ['params', 'query', 'body'] as const) {
    const schema = options[part]
    if (!schema) continue
    // Some validators write into what they are given, and composables still read the originals.
    const value =
      part === 'body' ? await parsedBody(ctx) : { ...(part === 'query' ? ctx.get(queryRecord) : ctx.params) }
    const result = await schema['~standard'].validate(value)
    if (!result.issues) input[part] = result.value as never
    for (const { path = [], message } of result.issues ?? []) {
      const keys = Array.from(path, (step) => (typeof step === 'object' ? step.key : step))
      if (issues.push({ in: part, path: keys as string[], message }) >= MAX_ISSUES) break
    }
  }
  if (issues.length) throw new HttpError(422, { message: 'Validation failed', issues })
  return input
}
