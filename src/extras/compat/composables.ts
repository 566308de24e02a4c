import { useBody as useRequestBody } from '../../body/use-body.ts'
import { contextOf } from '../../context/current.ts'
import { type ConsoleLogger, topicLogger } from '../../context/logger.ts'
import { defineComposable } from '../../context/slots.ts'

/** The `useBody()` of Wooks 0.6, which has a test for each type. */
export const useBody = /* @__PURE__ */ defineComposable((ctx) => {
  const body = useRequestBody(ctx)
  return {
    ...body,
    isJson: (): boolean => body.is('json'),
    isHtml: (): boolean => body.is('html'),
    isXml: (): boolean => body.is('xml'),
    isText: (): boolean => body.is('text'),
    isBinary: (): boolean => body.is('binary'),
    isFormData: (): boolean => body.is('form-data'),
    isUrlencoded: (): boolean => body.is('urlencoded'),
  }
})

/** The app's logger, as `app.getLogger(topic)` gives it. */
export function useEventLogger(topic?: string): ConsoleLogger {
  return topicLogger(contextOf().settings.logger, topic)
}
