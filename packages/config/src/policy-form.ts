import { fullKernel, httpHints } from '@mulligan/http/internal'
import { either, type Form, mapped, named } from './forms/form.ts'
import { type Field, recordOf } from './forms/objects.ts'
import { off } from './forms/scalars.ts'
import { matching, unset } from './forms/text.ts'
import { forms } from './value-forms.ts'

const { parsers } = fullKernel

/** An option with a problem is left out whole, so that the library does not report it a second time. */
const whole = (name: string, field: Field): Field => ({
  ...field,
  form: named(
    `${name}Option`,
    mapped(field.form, (value) => value),
  ),
})

const optionsWith = (more: Record<string, Field>): Form =>
  forms.objectOf(parsers, httpHints, (fields) => ({
    ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, whole(name, field)])),
    ...more,
  }))

const names = Object.entries(parsers).flatMap(([name, parser]) => (forms.of(parser) ? name : []))

/** An option that is indented too little would be a valid host name, and so would `default`. */
const hostPattern = matching(
  "a host pattern; options go under a host, or outside hosts for every host (for a host of this name, add 'http://')",
  String.raw`^(?!\s*(?:${names.join('|')}|hosts|defaults?)\s*$)`,
)

const hosts = recordOf(
  "an object of patterns and options, as in { 'api.example.com': { tries: 5 } }",
  hostPattern,
  either('options, or false for no retries', optionsWith({}), off, unset),
)

export const policy: Form = optionsWith({
  hosts: { form: hosts },
  $schema: { form: matching('a path or a URL', String.raw`\S`, () => undefined), about: 'For editors.' },
})
