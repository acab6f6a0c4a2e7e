import type { Place } from '@mulligan/core/internal'

export type Schema = Record<string, unknown>

/**
 * A way to write a value as data. It holds its JSON Schema beside its reader, and both are made from the same
 * parts, so that what an editor accepts is what `parsePolicy` accepts.
 */
export interface Form {
  /** What to write, as it follows "use" in a message. */
  readonly wanted: string
  /** The source of a RegExp for the value as text, if it can be an item of a comma list. */
  readonly spelling?: string | undefined
  /** It is one of some words. */
  readonly isWord?: boolean
  /** A blank is refused in its place, where it would leave another option unset. */
  readonly refusesBlank?: boolean
  /** A form that has a name adds itself to `definitions`. */
  schema(definitions: Schema): Schema
  /** Whether a value is of this form, whatever it holds. */
  fits(value: unknown): boolean
  /** Turns a value that fits into what `createPolicy` takes. */
  convert(value: unknown, at: Place): unknown
}

export const read = (form: Form, value: unknown, at: Place): unknown =>
  form.fits(value) ? form.convert(value, at) : at.refuse(value, `use ${form.wanted}`)

/** No value may fit two of the forms: a schema would try both, and the reader tries only the first. */
export function either(wanted: string, ...forms: Form[]): Form {
  const spellings = forms.flatMap(({ spelling }) => spelling ?? [])
  return {
    wanted,
    spelling: spellings.length ? `(?:${spellings.join('|')})` : undefined,
    schema: (definitions) => ({ anyOf: forms.map((form) => form.schema(definitions)) }),
    fits: (value) => forms.some((form) => form.fits(value)),
    convert: (value, at) => forms.find((form) => form.fits(value))?.convert(value, at),
  }
}

/** Writes a form's schema once, and refers to it wherever it is used. */
export const named = (name: string, form: Form): Form => ({
  ...form,
  schema(definitions) {
    if (!definitions[name]) {
      // Set first, so that a form can hold itself.
      definitions[name] = {}
      definitions[name] = form.schema(definitions)
    }
    return { $ref: `#/definitions/${name}` }
  },
})

/** Stands for a form that is declared further down. */
export const later = (get: () => Form): Form => ({
  get wanted() {
    return get().wanted
  },
  schema: (definitions) => get().schema(definitions),
  fits: (value) => get().fits(value),
  convert: (value, at) => get().convert(value, at),
})

/** Passes on what a form gives, unless it refused a part of the value. */
export const mapped = <T>(form: Form, next: (value: T, at: Place) => unknown): Form => ({
  ...form,
  convert(value, at) {
    const known = at.problems.length
    const result = form.convert(value, at)
    return at.problems.length > known ? undefined : next(result as T, at)
  },
})
