import type { Route } from '../../app/routes.ts'
import { defaultStatus, reasonPhrase } from '../../http/status/status.ts'
import { type JsonSchema, reference, type Schemas } from './schemas.ts'

export interface PathParameter {
  /** As it stands in the template, where it has to be unique. */
  name: string
  /** As the route's `params` schema knows it. */
  key: string
  pattern: string | undefined
}

function json(description: string, schema: JsonSchema): JsonSchema {
  return { description, content: { 'application/json': { schema } } }
}

function propertiesOf(schema: JsonSchema): Record<string, JsonSchema> {
  return (schema.properties ?? {}) as Record<string, JsonSchema>
}

export function describeOperation(
  route: Route,
  inPath: PathParameter[],
  id: string,
  schemas: Schemas,
): JsonSchema {
  const { summary, tags, params, query, body, response } = route.options
  const paramsSchema = params ? schemas.resolve(schemas.convert(params, 'input', `${id}Params`)) : {}
  const querySchema = query ? schemas.resolve(schemas.convert(query, 'input', `${id}Query`)) : {}
  const parameters = [
    ...inPath.map(({ name, key, pattern }) => {
      const own = propertiesOf(paramsSchema)[key]
      const schema = (own?.type === 'array' ? undefined : own) ?? { type: 'string', pattern }
      return { name, in: 'path', required: true, schema }
    }),
    ...Object.entries(propertiesOf(querySchema)).map(([name, schema]) => ({
      name,
      in: 'query',
      required: ((querySchema.required ?? []) as string[]).includes(name),
      schema,
    })),
  ]

  const responses = success(
    route.method,
    response && schemas.convert(response, 'output', `${id}Response`),
    schemas,
  )
  for (const status of body ? [400, 408, 413, 415] : [])
    responses[status] = json(reasonPhrase(status), reference('HttpError'))
  if (params || query || body) responses[422] = json(reasonPhrase(422), reference('ValidationError'))
  responses.default = json('An error', reference('HttpError'))

  return {
    operationId: id,
    summary,
    tags,
    parameters: parameters.length ? parameters : undefined,
    requestBody: body && requestBody(schemas.convert(body, 'input', `${id}Body`), schemas),
    responses,
  }
}

function requestBody(schema: JsonSchema, schemas: Schemas): JsonSchema {
  const isFile = (field: JsonSchema) => ((field.items as JsonSchema) ?? field).format === 'binary'
  const hasFile = Object.values(propertiesOf(schemas.resolve(schema))).some(isFile)
  return { required: true, content: { [hasFile ? 'multipart/form-data' : 'application/json']: { schema } } }
}

/** The status and the type that the renderer gives a result of this schema. */
function success(method: string, schema: JsonSchema | undefined, schemas: Schemas): JsonSchema {
  const status = defaultStatus(method, true)
  const empty = { 204: { description: reasonPhrase(204) } }
  if (!schema) return { [status]: { description: reasonPhrase(status) }, ...empty }

  const resolved = schemas.resolve(schema)
  const types = ((resolved.anyOf ?? resolved.oneOf ?? [resolved]) as JsonSchema[]).flatMap(
    (option) => option.type,
  )
  const present = types.filter((type) => type !== 'null')
  if (!present.length) return empty
  const isText = present.every((type) => /^(string|number|integer|boolean)$/.test(String(type)))
  const content = { [isText ? 'text/plain' : 'application/json']: { schema } }
  return { [status]: { description: reasonPhrase(status), content }, ...(types.includes('null') && empty) }
}
