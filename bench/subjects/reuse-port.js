import process from 'node:process'
import { app } from './ambit.js'

console.log((await app.listen({ port: process.argv[2], hostname: '127.0.0.1', reusePort: true })).url)
