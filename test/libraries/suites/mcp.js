import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { expect, it, onTestFinished } from 'vitest'
import { expectAbortOnLeaving, leavingClient } from '../clients.js'
import { itKeepsTheLimits } from '../limits.js'

export function mcp(server) {
  const connect = async (options, onerror) => {
    const client = Object.assign(new Client({ name: 'tests', version: '1.0.0' }), { onerror })
    await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', server.url), options))
    onTestFinished(() => client.close())
    return client
  }

  it('lists its tools and calls one, with composables in it', async () => {
    const errors = []
    const client = await connect({ requestInit: { headers: { cookie: 'theme=dark' } } }, (error) =>
      errors.push(error),
    )
    expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(['greet', 'wait'])
    expect(await client.callTool({ name: 'greet', arguments: { name: 'Zoë' } })).toEqual({
      content: [{ type: 'text', text: 'Hello Zoë, in dark' }],
    })
    expect(errors).toEqual([])
  })

  it('streams progress, and aborts the signal of a tool', async () => {
    const leaving = leavingClient()
    const client = await connect({ fetch: leaving.fetch })
    const progress = new Promise((onprogress, reject) => {
      client.callTool({ name: 'wait', arguments: { id: 'mcp' } }, undefined, { onprogress }).catch(reject)
    })
    expect(await progress).toEqual({ progress: 1 })
    await expectAbortOnLeaving(server, 'mcp', leaving)
  })

  itKeepsTheLimits(server, () => ({
    path: '/mcp',
    headers: { accept: 'application/json, text/event-stream' },
  }))
}
