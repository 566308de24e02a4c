import { HttpError, useRuntime } from 'ambit-http'
import { compress, etag } from 'ambit-http/middleware'
import { serveFile } from 'ambit-http/static'
import { query } from './notes.js'

const serve = (path, options) => serveFile(path, { baseDir: `${useRuntime().env.FILES}/public`, ...options })

export function addFiles(app) {
  app.use('/s/private/*', () => new HttpError(401))
  app.get('/s/*', ({ params }) =>
    serve(params['*'], { index: 'index.html', defaultExt: 'html', ...JSON.parse(query('options')) }),
  )
  app.get('/validated/file', { use: compress() }, () => serve('long.txt'))
  app.get('/validated/outer', { use: [compress(), etag()] }, () => 'a'.repeat(2000))
  app.get('/validated/inner', { use: [etag(), compress()] }, () => 'a'.repeat(2000))
  app.get('/validated/response', { use: [compress(), etag()] }, () => Response.json('a'.repeat(2000)))
  app.get('/validated/own', () =>
    serve('hello.txt', { headers: { ETag: '"a,b"', 'Last-Modified': 'Sun, 06 Nov 1994 08:49:37 GMT' } }),
  )
  app.get('/rooted/*', ({ params }) => serve(`/${params['*']}`))
  app.get('/download', () => serve(query('file')))
}
