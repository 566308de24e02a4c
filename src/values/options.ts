export function checkOption(name: string, valid: unknown, expected: string): void {
  if (!valid) throw new TypeError(`Invalid option "${name}": expected ${expected}`)
}

/** A misspelt option would leave a limit or a guard off without a word. */
export function checkOptionNames(options: object, known: string): void {
  for (const name in options) checkOption(name, known.split(', ').includes(name), known)
}
