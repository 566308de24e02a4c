import { createHttpApp, useResponse } from 'ambit-http'
import { serveFile } from 'ambit-http/static'

const app = createHttpApp()
const baseDir = import.meta.dirname
const file = () => Bun.file(`${baseDir}/digits.txt`)

app.get('/whole', () => {
  useResponse().setHeader('etag', '"now"')
  return file()
})
app.get('/missing', () => Bun.file(`${baseDir}/missing.txt`))
app.get('/slice', () => file().slice(2, 6))
app.get('/response', () => new Response(file()))
app.all('/served', () => serveFile('digits.txt', { baseDir, headers: { etag: '"now"' } }))
app.get('/weak', () => serveFile('digits.txt', { baseDir, headers: { etag: 'W/"now"' } }))

console.log((await app.listen(0, '127.0.0.1')).url)
