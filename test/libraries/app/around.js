// What the tests need around the samples.
import { useHeaders, useRequest } from 'ambit-http'
import { cors } from 'ambit-http/middleware'
import { createYoga } from 'graphql-yoga'
import { app, schema } from './given.js'
import { notes, untilAborted } from './notes.js'

const policy = cors({ origin: 'https://front.example', credentials: true })

app.use((next) => {
  const headers = useHeaders()
  useRequest().setMaxInflated(1024 * 1024)
  // For a request that ends before any callback of its library runs.
  if (headers['x-watch']) untilAborted(headers['x-watch'], useRequest().toRequest().signal)
  return headers['x-cors'] ? policy(next) : next()
})

app.get('/notes/:id', ({ params }) => notes[params.id] ?? 'none')

// With Yoga's defaults, and mounted as the function that it also is.
app.mount('/open-graphql', createYoga({ schema, graphqlEndpoint: '/open-graphql' }), { stripPrefix: false })
