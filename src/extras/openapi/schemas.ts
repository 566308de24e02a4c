import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'

export type JsonSchema = Record<string, unknown>

const PREFIX = '#/components/schemas/'

const ERROR_FIELDS = {
  statusCode: { type: 'integer' },
  message: { type: 'string' },
  error: { type: 'string' },
}

const ISSUE = {
  type: 'object',
  properties: {
    in: { type: 'string', enum: ['params', 'query', 'body'] },
    path: { type: 'array', items: { type: ['string', 'integer'] } },
    message: { type: 'string' },
  },
  required: ['in', 'path', 'message'],
}

// Zod would throw on a type that JSON lacks, and a date is everyday in a result.
const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({
    zodSchema,
    jsonSchema,
  }: {
    zodSchema: { _zod: { def: { type: string } } }
    jsonSchema: JsonSchema
  }) {
    if (zodSchema._zod.def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' })
  },
}

function objectOf(properties: JsonSchema): JsonSchema {
  return { type: 'object', properties, required: Object.keys(properties) }
}

export function reference(name: string): JsonSchema {
  return { $ref: PREFIX + name }
}

/** Converts a document's schemas, and holds those that are referred to by name. */
export class Schemas {
  readonly components: Record<string, JsonSchema> = {
    HttpError: objectOf(ERROR_FIELDS),
    ValidationError: objectOf({ ...ERROR_FIELDS, issues: { type: 'array', items: ISSUE } }),
  }
  readonly #converted = { input: new Map<object, JsonSchema>(), output: new Map<object, JsonSchema>() }

  /** A schema from a library without Standard JSON Schema is documented as any value. */
  convert(schema: StandardSchemaV1, side: 'input' | 'output', name: string): JsonSchema {
    const converter = (schema['~standard'] as Partial<StandardJSONSchemaV1.Props>).jsonSchema
    const known = this.#converted[side].get(schema)
    if (known || !converter) return known ?? {}
    const libraryOptions = schema['~standard'].vendor === 'zod' ? ZOD_OPTIONS : undefined
    const hoisted = this.#hoist(converter[side]({ target: 'draft-2020-12', libraryOptions }), name)
    this.#converted[side].set(schema, hoisted)
    return hoisted
  }

  resolve(schema: JsonSchema): JsonSchema {
    const target = typeof schema.$ref === 'string' && this.components[schema.$ref.slice(PREFIX.length)]
    return target ? this.resolve(target) : schema
  }

  /** Drops a new component that repeats an earlier one of its name, and gives the name that stays. */
  #foldTwin(name: string, wanted: string): string {
    const { [name]: added, ...others } = this.components
    const pointer = (to: string) => `"${PREFIX}${to}"`
    const isTwin = (other: string) =>
      other.startsWith(wanted) &&
      JSON.stringify(others[other]) === JSON.stringify(added).replaceAll(pointer(name), pointer(other))
    const twin = Object.keys(others).find(isTwin)
    if (!twin || JSON.stringify(others).includes(pointer(name))) return name
    delete this.components[name]
    return twin
  }

  /** Inside a document, `#` means the document. So what a schema refers to in itself moves to the components. */
  #hoist({ $schema: _, $defs = {}, ...root }: JsonSchema, rootName: string): JsonSchema {
    const names = new Map<string, string>()
    const nameFor = (pointer: string): string => {
      let name = names.get(pointer)
      if (name) return name
      const key = decodeURIComponent(pointer.slice('#/$defs/'.length))
        .replaceAll('~1', '/')
        .replaceAll('~0', '~')
      const wanted = (key || rootName).replace(/[^\w.-]/g, '_')
      name = wanted
      for (let count = 2; name in this.components; count++) name = wanted + count
      names.set(pointer, name)
      // Reserved first, since the definition may lead back to itself.
      this.components[name] = {}
      this.components[name] = rewrite(key ? ($defs as JsonSchema)[key] : root)
      name = this.#foldTwin(name, wanted)
      names.set(pointer, name)
      return name
    }
    const rewrite = (schema: unknown): JsonSchema =>
      JSON.parse(JSON.stringify(schema), (key, value) => {
        const [, pointer, rest] = (key === '$ref' && /^(#(?:\/\$defs\/[^/]+)?)(.*)/.exec(value)) || []
        return pointer ? PREFIX + nameFor(pointer) + rest : value
      })
    const rewritten = rewrite(root)
    return names.has('#') ? reference(nameFor('#')) : rewritten
  }
}
