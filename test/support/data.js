import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** Public test data, kept beside the project. The tests that read it are skipped where it is absent. */
export const DATA = fileURLToPath(new URL('../../../shared/data/', import.meta.url))
export const hasData = existsSync(DATA)
