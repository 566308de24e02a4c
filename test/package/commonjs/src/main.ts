import { start } from './app'

start().then(console.log)
