declare const VALUE: unique symbol

/** A place for one value in each request's context. Made by `key` or `cached`. */
export interface Slot<T> {
  readonly [VALUE]?: T
}

/** The part of `console` that the framework uses. pino fits. */
export interface Logger {
  error(...args: unknown[]): void
  warn(...args: unknown[]): void
  info(...args: unknown[]): void
  debug(...args: unknown[]): void
}

/** All that belongs to one request. Composables read it and cache in it. */
export interface EventContext {
  /** The app's logger. */
  readonly logger: Logger
  get<T>(slot: Slot<T>): T
  set<T>(slot: Slot<T>, value: T): void
  /** Whether the slot has been set or computed. */
  has(slot: Slot<unknown>): boolean
  /** One request header, by its name in any case. */
  header(name: string): string | undefined
}
