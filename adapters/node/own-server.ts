import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Runtime } from '../../src/context/runtime.ts'
import { type CreateHttpContext, contextCreator } from '../../src/extras/compat/own-server.ts'
import { prereadBody } from './body.ts'
import { NodeExchange } from './exchange.ts'

export function nodeContextCreator(runtime: Runtime): CreateHttpContext {
  return contextCreator((req, res) => {
    const exchange = new NodeExchange(runtime, req as IncomingMessage, res as ServerResponse)
    exchange.preread = prereadBody(exchange.req)
    return exchange
  })
}
