import { useHeaders, useSearchParams } from 'ambit-http'

const notes = new Map()

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

export const query = (name) => useSearchParams().urlSearchParams().get(name)

/** Records what no reply can show, under the current request's `x-id`. */
export function note(value, ctx) {
  const id = useHeaders(ctx)['x-id']
  if (id) notes.set(id, [...notesOf(id), value])
}

export const notesOf = (id) => notes.get(id) ?? []
