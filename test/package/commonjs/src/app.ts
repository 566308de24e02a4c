import { createHttpApp, HttpError, useBody, useCookies } from 'ambit-http'
import { useHttpContext } from 'ambit-http/compat'
import { cors } from 'ambit-http/middleware'
import { useNode } from 'ambit-http/node'
import { serveFile } from 'ambit-http/static'

export const useTheme = () =>
  useHttpContext<{ look: { theme: string } }>()
    .store('look')
    .init('theme', () => useCookies().getCookie('theme') ?? 'light')

export const app = createHttpApp()
app.use(cors())
app.get('/theme', () => ({ theme: useTheme(), version: useNode().req.httpVersion }))
app.get('/files/*', ({ params }) => serveFile(params['*']))
app.post('/notes', async () => {
  const note = await useBody().parseBody<{ title?: string }>()
  if (!note.title) throw new HttpError(422, 'A note needs a title')
  return note
})

export async function start(): Promise<string> {
  await app.listen(0, '127.0.0.1')
  const address = app.getServer()?.address()
  if (!address || typeof address === 'string') throw new Error('The app has no port')
  return `http://${address.address}:${address.port}`
}
