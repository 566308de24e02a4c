import { contextOf } from './current.ts'
import type { EventContext } from './event-context.ts'
import type { Logger } from './settings.ts'

/**
 * Gives the app's logger. A topic makes a child of a logger that has `child`, and a prefix otherwise.
 *
 * @example
 * useLogger('billing').info('invoice sent')
 */
export function useLogger(topic?: string | EventContext, ctx?: EventContext): Logger {
  if (typeof topic !== 'string') return contextOf(topic ?? ctx).settings.logger
  const logger: Logger & { child?(bindings: object): Logger } = contextOf(ctx).settings.logger
  if (logger.child) return logger.child({ topic })
  const prefixed =
    (level: keyof Logger) =>
    (...args: unknown[]) =>
      logger[level](`[${topic}]`, ...args)
  return {
    error: prefixed('error'),
    warn: prefixed('warn'),
    info: prefixed('info'),
    debug: prefixed('debug'),
  }
}
