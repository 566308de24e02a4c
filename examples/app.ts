// A notes app: a validated API, sign-in by signed cookie, an upload, a live feed and its OpenAPI document.
import {
  createHttpApp,
  eventStream,
  HttpError,
  securityHeaders,
  useRequest,
  useResponse,
  useRuntime,
} from 'ambit-http'
import { accessLog, csrf } from 'ambit-http/middleware'
import { openApiDocument } from 'ambit-http/openapi'
import { serveFile } from 'ambit-http/static'
import { z } from 'zod'
import { requireUser, signIn, signOut, useUser } from './session.ts'
import { attachments, changesAfter, notes, record } from './store.ts'

export const app = createHttpApp({ defaultHeaders: securityHeaders() })

app.use(accessLog())
app.use(csrf())
app.use('/api/notes/*', requireUser)

const User = z.object({ name: z.string().trim().min(1).max(40) })
const Note = z.object({
  id: z.number(),
  text: z.string(),
  author: z.string(),
  attachment: z.string().optional(),
})
const ById = z.object({ id: z.coerce.number().int() })

function findNote(id: number): z.infer<typeof Note> {
  const note = notes.get(id)
  if (!note) throw new HttpError(404, 'No such note')
  return note
}

async function findOwnNote(id: number): Promise<z.infer<typeof Note>> {
  const note = findNote(id)
  if (note.author !== (await useUser())) throw new HttpError(403, 'This is not your note')
  return note
}

/** `createClient<typeof routes>` is typed by these. */
export const routes = {
  signIn: app.post('/api/session', { summary: 'Sign in', body: User, response: User }, async ({ body }) => {
    // A real app checks a password or a token here.
    await signIn(body.name)
    return body
  }),
  me: app.get('/api/session', { summary: 'Who am I', response: User }, async () => ({
    name: await useUser(),
  })),
  signOut: app.delete('/api/session', { summary: 'Sign out' }, signOut),

  list: app.get('/api/notes', { summary: 'List the notes', response: z.array(Note) }, () => [
    ...notes.values(),
  ]),
  create: app.post(
    '/api/notes',
    { summary: 'Add a note', body: z.object({ text: z.string().trim().min(1).max(500) }), response: Note },
    async ({ body }) => {
      const author = await useUser()
      const note = { id: record(`${author} added a note`), text: body.text, author }
      notes.set(note.id, note)
      return note
    },
  ),
  remove: app.delete('/api/notes/:id', { summary: 'Delete a note', params: ById }, async ({ params }) => {
    const { id, author } = await findOwnNote(params.id)
    notes.delete(id)
    attachments.delete(id)
    record(`${author} deleted a note`)
  }),

  attach: app.put(
    '/api/notes/:id/attachment',
    {
      summary: 'Attach a file',
      params: ById,
      body: z.object({ file: z.file() }),
      response: Note,
      requestLimits: { maxInflated: 2_000_000 },
    },
    async ({ params, body }) => {
      const note = await findOwnNote(params.id)
      attachments.set(note.id, await body.file.arrayBuffer())
      note.attachment = body.file.name
      record(`${note.author} attached a file`)
      return note
    },
  ),
  download: app.get('/api/notes/:id/attachment', { summary: 'Get the file', params: ById }, ({ params }) => {
    const { id, attachment } = findNote(params.id)
    if (attachment === undefined) throw new HttpError(404, 'This note has no file')
    // As a download, so that an uploaded page never runs on this origin.
    useResponse().setHeader(
      'content-disposition',
      `attachment; filename*=UTF-8''${encodeURIComponent(attachment)}`,
    )
    return attachments.get(id)
  }),

  feed: app.get('/api/notes/feed', { summary: 'Changes, as server-sent events' }, () =>
    eventStream(changesAfter(useRequest().signal)),
  ),
}

const document = openApiDocument(app, { title: 'Notes', version: '1.0.0' })
app.get('/openapi.json', () => document)

// On Workers the folder is the root of the assets: see wrangler.toml.
const publicDir = () => (useRuntime().name === 'workerd' ? '' : 'examples/public')
app.get('/:file?', ({ params }) =>
  serveFile(params.file ?? '', { baseDir: publicDir(), index: 'index.html' }),
)
