import { createHttpApp, useBody } from 'ambit-http'
import { expect, it } from 'vitest'
import { forAll, textOf } from '../support/property.js'

const app = createHttpApp()
app.post('/', async () => Object.entries((await useBody().parseBody()) ?? {}))

const parse = async (body) => {
  const response = await app.request('/', {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body,
  })
  return response.ok ? response.json() : response.status
}

it('reads a form of ASCII as it reads one that is not', () => {
  const form = textOf([
    'a',
    '=',
    '&',
    '+',
    '%',
    '%2',
    '%2B',
    '%26',
    '%C3%A9',
    '%C3',
    '%EF%BB%BF',
    '%ED%A0%80',
    '%00',
    '[]',
  ]).map((text) => text.replace(/[^ -~]/g, ''))
  return forAll(
    [form],
    async (text) => {
      // One field of raw UTF-8 sends the whole form the general way.
      const general = await parse(`${text}&世`)
      expect(await parse(text)).toEqual(general.slice?.(0, -1) ?? general)
    },
    1000,
  )
})
