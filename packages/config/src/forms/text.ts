import type { Place } from '@mulligan/core/internal'
import { type Form, named } from './form.ts'

/** A JSON Schema's pattern has no flags, so each letter names both of its cases. Escapes and classes stay. */
export const anyCase = (source: string): string =>
  source.replace(/\\.|\[.*?]|([a-z])/gi, (part, letter?: string) =>
    letter ? `[${letter.toLowerCase()}${letter.toUpperCase()}]` : part,
  )

type Convert = (text: string, at: Place) => unknown

/** Text in which `pattern` is found. It is converted without the spaces around it. */
export function matching(wanted: string, pattern: string, convert: Convert = (text) => text): Form {
  const expression = new RegExp(pattern, 'u')
  return {
    wanted,
    schema: () => ({ type: 'string', pattern }),
    fits: (value) => typeof value === 'string' && expression.test(value),
    convert: (value, at) => convert((value as string).trim(), at),
  }
}

/** Text that is all `spelling`, spaces around it apart. */
export const spelled = (wanted: string, spelling: string, convert?: Convert): Form => ({
  ...matching(wanted, `^\\s*(?:${spelling})\\s*$`, convert),
  spelling: `(?:${spelling})`,
})

/** One of some words, in any case. */
export function words(...names: string[]): Form {
  const form = spelled(
    names
      .map((name) => `'${name}'`)
      .join(', ')
      .replace(/, (?=[^,]*$)/, ' or '),
    anyCase(names.join('|')),
    (text) => names.find((name) => name.toLowerCase() === text.toLowerCase()),
  )
  // Editors complete from the examples.
  return {
    ...form,
    isWord: true,
    schema: (definitions) => ({ ...form.schema(definitions), examples: names }),
  }
}

/** Refuses, with a message of its own, text in which `pattern` is found. */
export function without(form: Form, pattern: string, fix: string): Form {
  const found = matching('', pattern)
  return {
    ...form,
    schema: (definitions) => ({ allOf: [form.schema(definitions), { not: found.schema(definitions) }] }),
    convert: (value, at) => (found.fits(value) ? at.refuse(value, fix) : form.convert(value, at)),
  }
}

export const isBlank = (value: unknown): boolean => typeof value === 'string' && !value.trim()

export const unset: Form = named('unset', {
  wanted: 'null or a blank',
  schema: () => ({ type: ['null', 'string'], pattern: '^\\s*$' }),
  fits: (value) => value === null || value === undefined || isBlank(value),
  convert: () => undefined,
})
