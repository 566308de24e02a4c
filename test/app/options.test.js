import { createHttpApp } from 'ambit-http'
import { timeout } from 'ambit-http/middleware'
import { expect, it } from 'vitest'
import { z } from 'zod'

const route = (options) => () => createHttpApp().get('/', options, () => {})

it.each([
  ['response', route({ response: z.string(), responses: { 200: z.string() } })],
  ['responses', route({ responses: z.string() })],
  ['responses', route({ responses: { ok: z.string() } })],
  ['responses', route({ responses: { 200: undefined } })],
  ['responses', route({ responses: { 200: { schema: { type: 'string' } } } })],
  ['name', route({ responses: { 200: { name: z.string() } } })],
  ['headers', route({ headers: { 'x-a': 'b' } })],
  ['trustProxy', () => createHttpApp({ trustProxy: '1' })],
  ['publicHosts', () => createHttpApp({ publicHosts: ['https://app.example'] })],
  ['publicHosts', () => createHttpApp({ publicHosts: 'app.example' })],
  ['stripPrefix', () => createHttpApp().mount('/a', createHttpApp(), { stripPrefix: false })],
  ['strip', () => createHttpApp().mount('/a', () => {}, { strip: false })],
  ['duration', () => timeout(0)],
])('names the wrong option %s', (name, register) => {
  expect(register).toThrow(`Invalid option "${name}"`)
})
