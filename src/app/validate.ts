import type { StandardSchemaV1 } from '@standard-schema/spec'
import { parsedBody } from '../body/parse.ts'
import type { Context } from '../context/context.ts'
import { HttpError } from '../http/status/http-error.ts'
import { queryRecord } from '../request/url.ts'
import { isRecord } from '../values/kinds.ts'
import type { HandlerInput, RouteOptions } from './route-types.ts'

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
    const result = await check(
      schema,
      value,
      part === 'query' || (isRecord(value) && !Object.getPrototypeOf(value)),
    )
    if (!result.issues) input[part] = result.value as never
    for (const issue of result.issues ?? []) {
      if (issues.push({ in: part, path: pathOf(issue), message: issue.message }) >= MAX_ISSUES) break
    }
  }
  if (issues.length) throw new HttpError(422, { message: 'Validation failed', issues })
  return input
}

function pathOf({ path = [] }: StandardSchemaV1.Issue): ValidationIssue['path'] {
  return Array.from(path, (step) => (typeof step === 'object' ? step.key : step) as string)
}

/** A query or a form cannot tell one value from a list of one, so a field that fails alone is tried as a list. */
async function check(
  schema: StandardSchemaV1,
  value: unknown,
  isForm: boolean,
): Promise<StandardSchemaV1.Result<unknown>> {
  const result = await schema['~standard'].validate(value)
  if (!result.issues || !isForm) return result
  const failed = new Set(result.issues.map((issue) => pathOf(issue)[0]))
  const entries = Object.entries(value as object).map(([name, field]) => [
    name,
    failed.has(name) ? [field].flat() : field,
  ])
  const retried = await schema['~standard'].validate(Object.fromEntries(entries))
  return retried.issues ? result : retried
}
