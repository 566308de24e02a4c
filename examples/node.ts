import { app } from './app.ts'

const { url } = await app.listen(process.env.PORT ?? 3000, '127.0.0.1')
console.log(`Notes is at ${url}`)

process.once('SIGTERM', () => app.close())
