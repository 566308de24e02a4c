import cluster from 'node:cluster'
import { app } from './ambit.js'

const [port, count] = process.argv.slice(2).map(Number)

if (cluster.isPrimary) {
  let listening = 0
  for (let index = 0; index < count; index++) cluster.fork()
  cluster.on('listening', () => ++listening === count && console.log(`http://127.0.0.1:${port}`))
} else {
  await app.listen(port, '127.0.0.1')
}
