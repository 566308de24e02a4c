import type { IncomingMessage, ServerResponse } from 'node:http'

/** Holds `100 Continue` back until the body is read, so that a refusal spares the client its upload. */
export function continueOnRead(req: IncomingMessage, res: ServerResponse): void {
  const { _read } = req
  const { writeHead } = res
  let isAsked = false
  const ask = (): void => {
    if (!isAsked && !res.headersSent) res.writeContinue()
    isAsked = true
  }
  req._read = (size) => {
    ask()
    _read.call(req, size)
  }
  // A stream may read the body after its headers have gone.
  res.writeHead = (...args: unknown[]) => {
    if ((args[0] as number) < 300) ask()
    return Reflect.apply(writeHead, res, args)
  }
}
