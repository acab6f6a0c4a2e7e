import { httpHints } from '@mulligan/http/internal'
import * as presets from 'mulligan/presets'
import { either, type Form, mapped, named } from '../forms/form.ts'
import { oneOrMore } from '../forms/lists.ts'
import { type Fields, objectOf, recordOf } from '../forms/objects.ts'
import { off } from '../forms/scalars.ts'
import { matching, unset, words } from '../forms/text.ts'
import { BODIES } from './bodies.ts'
import { LIMITS } from './limits.ts'
import { PROTECTION } from './protection.ts'
import { DATA_HINTS, RETRYING } from './retrying.ts'

/** Options that are functions or live objects. */
const CODE = [
  'onFailure',
  'onRetry',
  'beforeRetry',
  'beforeSend',
  'onGiveUp',
  'onSettled',
  'signal',
  'store',
  'sleep',
  'now',
  'random',
]

const preset = named(
  'preset',
  mapped<keyof typeof presets>(words(...Object.keys(presets).sort()), (name) => ({ ...presets })[name]),
)

const fields: Fields = {
  preset: { form: oneOrMore(preset), about: 'What is known of an API, by name. Options beside it win.' },
  ...RETRYING,
  ...LIMITS,
  ...BODIES,
  ...PROTECTION,
}

/** An option with a problem is left out whole, so that the library does not report it a second time. */
const OPTIONS: Fields = Object.fromEntries(
  Object.entries(fields).map(([name, field]) => [
    name,
    {
      ...field,
      form: named(
        `${name}Option`,
        mapped(field.form, (value) => value),
      ),
    },
  ]),
)

const extras = { code: CODE, hints: { ...httpHints, ...DATA_HINTS } }

/** An option that is indented too little would be a valid host name, and so would `default`. */
const hostPattern = matching(
  "a host pattern; options go under a host, or outside hosts for every host (for a host of this name, add 'http://')",
  String.raw`^(?!\s*(?:${Object.keys(fields).join('|')}|hosts|defaults?)\s*$)`,
)

const hosts = recordOf(
  "an object of patterns and options, as in { 'api.example.com': { tries: 5 } }",
  hostPattern,
  either('options, or false for no retries', objectOf(OPTIONS, extras), off, unset),
)

export const policy: Form = objectOf(
  {
    $schema: { form: matching('a path or a URL', String.raw`\S`, () => undefined), about: 'For editors.' },
    ...OPTIONS,
    hosts: {
      form: hosts,
      about: 'Options, or false for no retries, by [scheme://]host[:port][/path-prefix].',
    },
  },
  extras,
)
