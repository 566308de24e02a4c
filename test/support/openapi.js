import { Validator } from '@seriousme/openapi-schema-validator'
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { expect } from 'vitest'

export async function expectValid(document) {
  const validator = new Validator()
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
  expect(validator.resolveRefs().openapi).toBe('3.1.0')
}

/**
 * Gives a function that says how a reply differs from what its operation lists, or `undefined`. The `default` entry
 * does not count, since it would excuse any status.
 */
export function judgeBy({ components }) {
  const ajv = addFormats(new Ajv({ strict: false }))
  const compiled = new Map()
  return async ({ responses }, response) => {
    const { status } = response
    if (!responses[status]) return `${status} is not listed`
    const { content } = responses[status]
    const type = response.headers.get('content-type')?.split(';')[0]
    if (!type) return content && `${status} has no body`
    const { schema } = content?.[type] ?? content?.['*/*'] ?? {}
    if (!schema) return `${type} is not listed for ${status}`
    if (type === 'text/event-stream') return response.body.cancel()

    if (!compiled.has(schema)) compiled.set(schema, ajv.compile({ ...schema, components }))
    const validate = compiled.get(schema)
    const text = await response.text()
    // A number or a boolean is documented as such, and sent as its text.
    const readings = type.endsWith('json')
      ? [JSON.parse(text)]
      : [text, Number(text), { true: true, false: false }[text]]
    return readings.some((value) => validate(value))
      ? undefined
      : `${text}: ${ajv.errorsText(validate.errors)}`
  }
}
