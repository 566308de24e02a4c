import { checkOption } from '../../values/options.ts'

/** In Wooks 0.6 they set up each request's logger, and nothing else. */
export function checkEventOptions(options: object = {}): void {
  const isEmpty = Object.values(options).every((value) => value === undefined)
  checkOption('eventOptions', isEmpty, 'none: give the app a "logger", and useEventLogger() a topic')
}
