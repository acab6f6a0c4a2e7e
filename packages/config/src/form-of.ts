// Makes the form of an option from its parser, so that an option which is made of known kinds of value needs no word here.
import { type Hints, ifMissing, type Parser, type Parts } from '@mulligan/core/internal'
import { either, type Form, mapped } from './forms/form.ts'
import { arrayOf, oneOrMore } from './forms/lists.ts'
import { type Field, isRecord, objectOf } from './forms/objects.ts'
import { flag, off } from './forms/scalars.ts'
import { words } from './forms/text.ts'

type Fields = Extract<Parts, { fields: unknown }>['fields']

/** In place of the library's hints that name a function. */
const DATA_HINTS: Hints = {
  'minTimeout maxTimeout factor multiplier jitter randomize maxDelay':
    'use delay: { base, factor, max, jitter }',
}

export class Forms {
  readonly #ofValues: ReadonlyMap<unknown, Form>

  /** `ofValues` has the form of each kind of value, by its parser. */
  constructor(ofValues: ReadonlyMap<unknown, Form>) {
    this.#ofValues = ofValues
  }

  /** `undefined` for what only code can give, such as a function. */
  of(parser: Parser<unknown>): Form | undefined {
    const { parts } = parser
    const known = this.#ofValues.get(parser)
    if (known || !parts) return known
    if ('fields' in parts) return this.objectOf(parts.fields, parts.hints)
    return 'item' in parts ? this.#listOf(parts.item) : this.#anyOf(parts.anyOf)
  }

  /** `change` may replace the fields that the parsers give. */
  objectOf(
    parsers: Fields,
    hints: Hints,
    change?: (fields: Record<string, Field>) => Record<string, Field>,
  ): Form {
    const fields: Record<string, Field> = {}
    const code: string[] = []
    for (const [name, parser] of Object.entries(parsers)) {
      const form = this.of(parser)
      if (!form) code.push(name)
      else if (ifMissing(parser)) fields[name] = { form, required: true }
      else fields[name] = form.refusesBlank ? { form, refuses: 'blank' } : { form }
    }
    const hasHints = Object.keys(hints).length > 0
    const object = objectOf(change?.(fields) ?? fields, {
      code,
      hints: hasHints ? { ...hints, ...DATA_HINTS } : hints,
    })
    // A field that must be one word tells the object from others, as `limit: 'auto'` does.
    const [tag, { form } = {}] =
      Object.entries(fields).find(([, each]) => each.required && each.form.isWord) ?? []
    return tag
      ? {
          ...object,
          wanted: object.wanted.replace(tag, `${tag}: ${form?.wanted}`),
          fits: (value) => isRecord(value) && form?.fits(value[tag]) === true,
        }
      : object
  }

  #listOf(parser: Parser<unknown>): Form | undefined {
    const item = this.of(parser)
    if (!item || !parser.parts || !('fields' in parser.parts)) return item && oneOrMore(item)
    // The type of such an option is a list, so one object is put into one.
    return either(
      'a list',
      arrayOf(item),
      mapped(item, (one) => [one]),
    )
  }

  #anyOf(all: Extract<Parts, { anyOf: unknown }>['anyOf']): Form | undefined {
    const names = all.filter((each) => typeof each === 'string')
    const forms = [
      all.includes(true) ? flag : undefined,
      ...all.map((each) => (typeof each === 'function' ? this.of(each) : undefined)),
      names.length ? words(...names) : undefined,
      all.includes(false) && !all.includes(true) ? off : undefined,
    ].filter((form) => form !== undefined)
    if (forms.length < 2) return forms[0]
    const wanted = forms.map((form) => (form === flag ? 'true, false' : form.wanted))
    return either(wanted.join(wanted.some((each) => each.includes(' or ')) ? '; or ' : ' or '), ...forms)
  }
}
