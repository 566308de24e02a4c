// Calls every route of the example through openapi-fetch. `api.ts` is what openapi-typescript makes of the document.
import createClient from 'openapi-fetch'
import type { components, paths } from './api.ts'

export async function callEveryRoute(baseUrl: string): Promise<Record<string, unknown>> {
  const anyone = createClient<paths>({ baseUrl })
  const signIn = await anyone.POST('/api/session', { body: { name: 'Ada' } })
  const cookie = signIn.response.headers.getSetCookie()[0]?.split(';')[0]
  const created = await anyone.POST('/api/token', { headers: { cookie } })
  const client = createClient<paths>({ baseUrl, headers: { authorization: `Bearer ${created.data?.token}` } })

  const added = await client.POST('/api/notes', { body: { text: 'Hi' } })
  const note: components['schemas']['Note'] | undefined = added.data
  const again = await client.POST('/api/notes', { body: { text: 'Hi' } })
  const params = { path: { id: note?.id ?? 0 } }
  const attached = await client.PUT('/api/notes/{id}/attachment', {
    params,
    body: { file: 'content' },
    bodySerializer({ file }) {
      const form = new FormData()
      form.set('file', new File([file], 'a.txt'))
      return form
    },
  })
  const feed = await client.GET('/api/notes/feed', {
    params: { header: { 'Last-Event-ID': 1 } },
    parseAs: 'stream',
  })
  await feed.data?.cancel()

  return {
    signIn: signIn.data?.name,
    createToken: created.data?.token.length,
    getUser: (await client.GET('/api/session')).data?.name,
    addNote: [note?.text, again.error && 'noteId' in again.error && again.error.noteId.toFixed()],
    attachFile: attached.data?.attachment,
    followChanges: feed.response.headers.get('content-type'),
    listNotes: (await client.GET('/api/notes', { params: { query: { author: 'Ada' } } })).data?.map(
      ({ id }) => id,
    ),
    getFile: (await client.GET('/api/notes/{id}/attachment', { params, parseAs: 'text' })).data,
    deleteNote: (await client.DELETE('/api/notes/{id}', { params })).response.status,
    signOut: (await client.DELETE('/api/session')).response.status,
  }
}

export function wrongCalls(client: ReturnType<typeof createClient<paths>>): void {
  // @ts-expect-error: a wrong body
  client.POST('/api/notes', { body: { text: 1 } })
  // @ts-expect-error: a wrong parameter
  client.DELETE('/api/notes/{id}', { params: { path: { id: 'a' } } })
}
