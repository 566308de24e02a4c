import { HttpError, useRuntime } from 'ambit-http'
import { serveFile } from 'ambit-http/static'
import { query } from './notes.js'

const serve = (path, options) => serveFile(path, { baseDir: `${useRuntime().env.FILES}/public`, ...options })

export function addFiles(app) {
  app.use('/s/private/*', () => new HttpError(401))
  app.get('/s/*', ({ params }) =>
    serve(params['*'], { index: 'index.html', defaultExt: 'html', ...JSON.parse(query('options')) }),
  )
  app.get('/rooted/*', ({ params }) => serve(`/${params['*']}`))
  app.get('/download', () => serve(query('file')))
}
