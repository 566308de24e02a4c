import process from 'node:process'
import { createHttpApp, useRequest } from 'ambit-http'

const app = createHttpApp()
app.get('/a/:name', ({ params }) => ({ ...params, url: useRequest().publicUrl(), ip: useRequest().getIp() }))
console.log((await app.listen(process.argv[2])).url)
