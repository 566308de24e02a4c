import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Context } from '../../context/context.ts'
import { contextOf } from '../../context/current.ts'
import { checkHeader } from '../../http/headers/headers.ts'
import { LimitError } from '../../http/status/http-error.ts'
import { bodyFrom, isRawBody } from '../../response/render.ts'
import { andThen, isBlob, isRecord, isResponse, isThenable } from '../../values/kinds.ts'
import { checkOption, checkOptionNames } from '../../values/options.ts'
import type { Handler, ResponseDetails, RouteOptions, RouteResponses } from '../route-types.ts'
import { issuesOf } from './request.ts'

/** One entry of `responses`, in its long form. */
export function detailsOf(entry: RouteResponses[number] | undefined): ResponseDetails {
  if (typeof entry === 'string') return { description: entry }
  return (entry as StandardSchemaV1 | undefined)?.['~standard']
    ? { schema: entry as StandardSchemaV1 }
    : ((entry ?? {}) as ResponseDetails)
}

/** Wraps the handler of a route with `responses`, so that only what their schemas give leaves it. */
export function checkedHandler(handler: Handler, { responses = {}, response }: RouteOptions): Handler {
  checkOption('response', !response, 'nothing beside "responses"')
  checkOption(
    'responses',
    isRecord(responses) &&
      !('~standard' in responses) &&
      Object.entries(responses).every(([status, entry]) => {
        const details = detailsOf(entry)
        checkOptionNames(details, 'schema, description, type')
        return (
          /^[2-5]\d\d$/.test(status) &&
          entry &&
          isRecord(details) &&
          (!('schema' in details) || (details as ResponseDetails).schema?.['~standard'])
        )
      }),
    'a schema, a description or { schema, description, type } for each status',
  )
  const lowest = Object.keys(responses)
    .map(Number)
    .find((status) => status < 300)

  const check = (ctx: Context, outcome: unknown): unknown => {
    const { draft } = ctx
    const body = bodyFrom(draft, outcome)
    if (body instanceof Error || isResponse(body)) return outcome
    const status = draft.status || lowest || 200
    const { schema, type } = detailsOf(
      responses[status] ?? (status < 300 ? responses[lowest as number] : undefined),
    )
    const isEmpty = (value: unknown) => value === undefined || value === null
    const send = (value: unknown): unknown => {
      draft.defaultStatus = schema && isEmpty(value) && lowest === 200 ? 204 : lowest
      if (type && !type.includes('*') && !isEmpty(value) && !(isBlob(value) && value.type))
        draft.headers['content-type'] ??= checkHeader('content-type', type)
      draft.body = value
      return isEmpty(outcome) ? outcome : value
    }
    if (!schema || isRawBody(body) || draft.status === 204) return send(body)

    draft.body = undefined
    const refuse = (cause: unknown): never => {
      ctx.report(cause)
      throw new LimitError(500, 'Internal Server Error')
    }
    const judge = (result: StandardSchemaV1.Result<unknown>): unknown => {
      if (!result.issues) return send(result.value)
      const issues = issuesOf(result)
      const message = `The ${status} of ${ctx.route?.path} does not fit its schema: ${JSON.stringify(issues)}`
      return refuse(Object.assign(new TypeError(message), { issues }))
    }
    let result: StandardSchemaV1.Result<unknown> | Promise<StandardSchemaV1.Result<unknown>>
    try {
      result = schema['~standard'].validate(body)
    } catch (error) {
      return refuse(error)
    }
    return isThenable(result) ? result.then(judge, refuse) : judge(result)
  }

  return (input) => {
    const ctx = contextOf()
    ctx.draft.check = (outcome) => check(ctx, outcome)
    return andThen(handler(input), (outcome) => (ctx.responded ? outcome : check(ctx, outcome)))
  }
}
