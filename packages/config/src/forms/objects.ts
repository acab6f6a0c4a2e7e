import { type Hints, type Parser, shape } from '@mulligan/core/internal'
import { type Form, read, type Schema } from './form.ts'
import { isBlank, unset } from './text.ts'

/** Not a list, and not the Date, Map or bytes that a YAML tag can give. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  ({}).toString.call(value) === '[object Object]'

/** Keys that are left by a YAML parser's settings. */
export const YAML_HINTS: Hints = {
  '<<': 'turn on merge keys in your YAML parser',
  true: "YAML 1.1 reads the key on as true; write 'on' in quotes",
}

export interface Field {
  readonly form: Form
  /** What an editor shows, if not the comment on the option's type. */
  readonly about?: string
  /** It must be given. */
  readonly required?: boolean
  /** What is refused though it would leave another field unset. */
  readonly refuses?: 'blank' | 'null or blank'
}

export type Fields = Readonly<Record<string, Field>>

interface Extras {
  /** Options that only code can give. */
  readonly code?: readonly string[]
  readonly hints?: Hints
  /** At least one field must be given. */
  readonly notEmpty?: boolean
}

const BLANK = 'a matcher cannot be blank; fill it in or leave it out'

function fieldParser({ form, required, refuses }: Field): Parser<unknown> {
  return (value, at) => {
    if (!unset.fits(value)) return read(form, value, at)
    if (refuses === 'null or blank' || (refuses && isBlank(value))) return at.refuse(value, BLANK)
    return required ? at.refuse(value, `use ${form.wanted}`) : undefined
  }
}

function fieldSchema({ form, about, required, refuses }: Field, definitions: Schema): Schema {
  const anyOf = [form.schema(definitions)]
  if (!required && refuses !== 'null or blank')
    anyOf.push(refuses ? { type: 'null' } : unset.schema(definitions))
  return { ...(about && { description: about }), anyOf }
}

const mapValues = <T>(fields: Fields, map: (field: Field) => T): Record<string, T> =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, map(field)]))

/** An object with known keys. */
export function objectOf(fields: Fields, { code = [], hints, notEmpty }: Extras = {}): Form {
  const names = Object.keys(fields)
  const entries = Object.entries(fields)
  const required = names.filter((name) => fields[name]?.required)
  const parse = shape(mapValues(fields, fieldParser), {
    ...Object.fromEntries(
      code.map((name) => [name, `${name} cannot be data; add it in code, after parsePolicy`]),
    ),
    ...YAML_HINTS,
    ...hints,
  })
  return {
    wanted: `{ ${names.join(', ')} }`,
    schema: (definitions) => ({
      type: 'object',
      properties: mapValues(fields, (field) => fieldSchema(field, definitions)),
      additionalProperties: false,
      ...(required.length && { required }),
      ...(notEmpty && { minProperties: 1 }),
    }),
    fits: isRecord,
    convert(value, at) {
      const given = value as Record<string, unknown>
      if (notEmpty && !Object.keys(given).length)
        return at.refuse(value, `give at least one of ${names.join(', ')}`)
      for (const [name, { form, required, refuses }] of entries) {
        if (given[name] !== undefined) continue
        if (required) at.at(name).refuse(undefined, `it is required; use ${form.wanted}`)
        // As from a variable that is not set.
        else if (refuses === 'null or blank' && name in given) at.at(name).refuse(undefined, BLANK)
      }
      return parse(given, at)
    },
  }
}

/** An object with keys of the user's choosing. */
export function recordOf(wanted: string, keys: Form, values: Form, least = 0): Form {
  return {
    wanted,
    schema: (definitions) => ({
      type: 'object',
      propertyNames: { ...keys.schema(definitions), not: { const: '<<' } },
      additionalProperties: values.schema(definitions),
      ...(least && { minProperties: least }),
    }),
    fits: (value) => isRecord(value) && (!least || Object.keys(value).length >= least),
    convert(value, at) {
      const entries = new Map<string, unknown>()
      for (const [typed, given] of Object.entries(value as object)) {
        const here = at.at(typed)
        const key = (
          typed === '<<' ? here.refuse(given, YAML_HINTS[typed] as string) : read(keys, typed, here)
        ) as string | undefined
        if (key === undefined) continue
        if (entries.has(key)) here.refuse(typed, 'it is there twice; join the two')
        entries.set(key, read(values, given, here))
      }
      // Unlike assignment, this makes `__proto__` a key like any other.
      return Object.fromEntries([...entries].filter(([, each]) => each !== undefined))
    },
  }
}
