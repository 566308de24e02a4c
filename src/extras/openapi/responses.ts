import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { ResponseDetails, RouteOptions } from '../../app/route-types.ts'
import type { Route } from '../../app/routes.ts'
import { detailsOf } from '../../app/validation/result.ts'
import { isJsonType, mediaType } from '../../http/content/media-type.ts'
import { defaultStatus, reasonPhrase } from '../../http/status/status.ts'
import { DATE_MARK, type JsonSchema, withoutValue } from './convert.ts'
import { branchesOf, combine, typesOf } from './inspect.ts'
import { reference, type Schemas } from './schemas.ts'

/** A schema for each media type. */
type Content = Record<string, JsonSchema>

interface Reply {
  description?: string | undefined
  content: Content
}

const JSON_TYPE = 'application/json'
const BODILESS = [204, 205, 304]

export function declaredReplies({ responses = {} }: RouteOptions): [number, ResponseDetails][] {
  return Object.entries(responses).map(([status, entry]) => [Number(status), detailsOf(entry)])
}

/** What a route answers: what it declares, and the refusals that its schemas bring with them. */
export function describeResponses({ method, options }: Route, id: string, schemas: Schemas): JsonSchema {
  const replies = new Map<number | 'default', Reply>()
  const declared = declaredReplies(options)
  const lowest = declared.find(([status]) => status < 300)?.[0]

  const addResult = (
    status: number,
    { schema, description, type }: ResponseDetails,
    name: string,
    emptyStatus: number,
  ) => {
    if (!schema || BODILESS.includes(status)) {
      replies.set(status, {
        description,
        content: type && !BODILESS.includes(status) ? { [type]: anyBody(type) } : {},
      })
      return
    }
    const { content, mayBeEmpty } = resultContent(
      schema,
      schemas.convert(schema, 'output', name),
      type,
      schemas,
    )
    if (Object.keys(content).length) replies.set(status, { description, content })
    if (mayBeEmpty && !replies.has(emptyStatus)) {
      replies.set(emptyStatus, { description: replies.has(status) ? undefined : description, content: {} })
    }
  }

  if (!lowest) {
    addResult(defaultStatus(method, true), { schema: options.response }, `${id}Response`, 204)
    if (!options.response) replies.set(204, { content: {} })
  }
  for (const [status, details] of declared) {
    const name = `${id}Response${status}`
    if (status < 400) addResult(status, details, name, status === 200 ? 204 : status)
    else
      replies.set(status, { description: details.description, content: errorContent(details, name, schemas) })
  }

  const isChecked = declared.some(([status, { schema }]) => status < 400 && schema)
  for (const status of [...refusalsOf(options), ...(isChecked ? [500] : [])]) {
    const { description, content = {} } = replies.get(status) ?? {}
    const own = reference(status === 422 ? 'ValidationError' : 'HttpError')
    replies.set(status, {
      description,
      content: { ...content, [JSON_TYPE]: combine('anyOf', [content[JSON_TYPE] ?? own, own]) },
    })
  }
  replies.set('default', { description: 'An error', content: { [JSON_TYPE]: reference('HttpError') } })

  return Object.fromEntries(
    [...replies].map(([status, { description, content }]) => {
      const types = Object.entries(content).map(([type, schema]) => [type, { schema }])
      return [
        status,
        {
          description: description ?? reasonPhrase(status as number),
          content: types.length ? Object.fromEntries(types) : undefined,
        },
      ]
    }),
  )
}

function refusalsOf({ params, query, headers, body }: RouteOptions): number[] {
  if (body) return [400, 408, 413, 415, 422]
  // Their fields count against `maxFields` and `maxDepth`, as those of a form do.
  if (query || headers) return [413, 422]
  return params ? [422] : []
}

function anyBody(type: string): JsonSchema {
  if (isJsonType(mediaType(type))) return {}
  return type.startsWith('text/') ? { type: 'string' } : { type: 'string', format: 'binary' }
}

/** The types that the renderer gives the values of one branch. `''` is no body. */
function sentAs(branch: JsonSchema, schemas: Schemas): string[] {
  if (branch[DATE_MARK]) return [JSON_TYPE]
  if (branch.format === 'binary') return [(branch.contentMediaType as string | undefined) ?? '*/*']
  const types = typesOf(branch, schemas)
  if (!types.length) return [JSON_TYPE, 'text/plain']
  return types.map((type) =>
    type === 'null' ? '' : /^(object|array)$/.test(type) ? JSON_TYPE : 'text/plain',
  )
}

function resultContent(
  source: StandardSchemaV1,
  schema: JsonSchema,
  declaredType: string | undefined,
  schemas: Schemas,
): { content: Content; mayBeEmpty: boolean } {
  const groups = new Map<string, JsonSchema[]>()
  for (const { written, resolved } of branchesOf(schema, schemas)) {
    for (const natural of sentAs(resolved, schemas)) {
      const type = natural && (declaredType ?? natural)
      groups.set(type, [...(groups.get(type) ?? []), written])
    }
  }
  const mayBeEmpty = groups.delete('') || ['empty', 'unknown'].includes(withoutValue(source))
  const entries = [...groups].map(([type, members]) => [
    type,
    groups.size > 1 ? combine('anyOf', members) : schema,
  ])
  return { content: Object.fromEntries(entries), mayBeEmpty }
}

function errorContent(
  { schema, type = JSON_TYPE }: ResponseDetails,
  name: string,
  schemas: Schemas,
): Content {
  const base = reference('HttpError')
  if (!schema) return { [type]: type === JSON_TYPE ? base : anyBody(type) }
  // Nothing runs this schema, so no default is filled in and no field is stripped: that is its input side.
  const extra = schemas.convert(schema, 'input', name)
  if (type !== JSON_TYPE) return { [type]: extra }
  // A closed object would refuse the fields that every error has.
  const opened = branchesOf(extra, schemas).map(({ written, resolved }) =>
    'additionalProperties' in resolved ? { ...resolved, additionalProperties: undefined } : written,
  )
  return { [type]: { allOf: [base, combine('anyOf', opened)] } }
}
