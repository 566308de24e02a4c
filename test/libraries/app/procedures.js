import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { ORPCError, os } from '@orpc/server'
import { initTRPC, TRPCError } from '@trpc/server'
import { useCookies, useResponse } from 'ambit-http'
import { createSchema } from 'graphql-yoga'
import { z } from 'zod'
import { untilAborted } from './notes.js'

const theme = () => useCookies().getCookie('theme')

async function describeFile(file) {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await file.arrayBuffer()))
  return `${file.name} ${Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('')}`
}

/** Never ends by itself, so a client gets the events only if they are streamed. */
async function* feed(id, signal) {
  const aborted = untilAborted(id, signal)
  yield 1
  yield theme()
  await aborted
}

export const schema = createSchema({
  typeDefs: `
    scalar File
    scalar Value
    type Query { greet(name: String!): String, theme: String, wait(id: String!): String }
    type Mutation { upload(file: File!): String }
    type Subscription { feed(id: String!): Value }`,
  resolvers: {
    Query: {
      greet: (_, { name }) => `Hello ${name}`,
      theme,
      wait: (_, { id }, { request }) => untilAborted(id, request.signal),
    },
    Mutation: { upload: (_, { file }) => describeFile(file) },
    Subscription: {
      feed: { subscribe: (_, { id }, { request }) => feed(id, request.signal), resolve: (value) => value },
    },
  },
})

const t = initTRPC.create()
const withText = t.procedure.input(z.string())

export const appRouter = t.router({
  greet: withText.query(({ input }) => `Hello ${input}`),
  theme: t.procedure.query(theme),
  setTheme: withText.mutation(({ input }) => {
    useResponse().setCookie('theme', input)
    return { saved: input }
  }),
  upload: t.procedure.input((form) => form).mutation(({ input }) => describeFile(input.get('file'))),
  secret: t.procedure.query(() => {
    throw new TRPCError({ code: 'FORBIDDEN', message: 'Not yours' })
  }),
  wait: withText.mutation(({ input, signal }) => untilAborted(input, signal)),
  feed: withText.subscription(({ input, signal }) => feed(input, signal)),
})

export const router = {
  greet: os.input(z.string()).handler(({ input }) => ({ text: `Hello ${input}`, at: new Date(0) })),
  upload: os.handler(({ input }) => describeFile(input.file)),
  echo: os.handler(({ input }) => input),
  secret: os.handler(() => {
    throw new ORPCError('FORBIDDEN', { message: 'Not yours' })
  }),
  wait: os.handler(({ input, signal }) => untilAborted(input, signal)),
  feed: os.handler(({ input, signal }) => feed(input, signal)),
}

export function createMcpServer() {
  const server = new McpServer({ name: 'notes', version: '1.0.0' })
  server.registerTool('greet', { inputSchema: { name: z.string() } }, ({ name }) => ({
    content: [{ type: 'text', text: `Hello ${name}, in ${theme()}` }],
  }))
  server.registerTool('wait', { inputSchema: { id: z.string() } }, async ({ id }, extra) => {
    const aborted = untilAborted(id, extra.signal)
    const params = { progressToken: extra._meta.progressToken, progress: 1 }
    await extra.sendNotification({ method: 'notifications/progress', params })
    await aborted
    return { content: [] }
  })
  return server
}
