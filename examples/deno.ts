import { serve } from 'ambit-http/deno'
import { app } from './app.ts'

const { url } = await serve(app, { port: process.env.PORT, hostname: '127.0.0.1' })
console.log(`Notes is at ${url}`)

process.once('SIGTERM', () => app.close())
