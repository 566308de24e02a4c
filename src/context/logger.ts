import type { EventContext } from './context.ts'
import { contextOf } from './storage.ts'

/** The part of `console` that the framework uses. pino fits. */
export interface Logger {
  error(...args: unknown[]): void
  warn(...args: unknown[]): void
  info(...args: unknown[]): void
  debug(...args: unknown[]): void
}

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
