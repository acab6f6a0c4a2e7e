import { either, type Form, later, named } from './form.ts'
import { arrayOf, commaListOf, oneOrMore } from './lists.ts'
import { type Field, objectOf, recordOf } from './objects.ts'
import { numberIn, off } from './scalars.ts'
import { matching, spelled, without } from './text.ts'

export const status: Form = named(
  'status',
  either(
    "a status from 100 to 599 or a class such as '5xx'",
    numberIn({ type: 'integer', minimum: 100, maximum: 599 }),
    spelled('', String.raw`[1-5]\d\d(?:\.0)?`, Number),
    spelled('', '[1-5][xX]{2}', (text) => text.toLowerCase()),
  ),
)

export const method: Form = named(
  'method',
  spelled("a method such as 'POST'", '[A-Za-z][A-Za-z-]*', (text) => text.toUpperCase()),
)

export const headerName: Form = spelled('a header name', String.raw`[\w!#$%&'*+.^|~-]+`, (text) =>
  text.toLowerCase(),
)

/** What pasting, a wrong encoding or a `\b` in JSON leaves in a text. Nobody sees it, and nothing would match. */
const clean = (form: Form): Form =>
  without(
    form,
    String.raw`[\x00-\x08\x0e-\x1f\u200b\ufffd]|\S *[\u00a0\u202f]\s*\S`,
    String.raw`it holds a no-break space, a control character or one that is not UTF-8; retype it, with \\b for \b in JSON`,
  )

/** As JavaScript writes it, so that two RegExps in one text are not read as one. */
const LITERAL = String.raw`/(?:[^\\/[\r\n]|\\.|\[(?:[^\\\]]|\\.)*\])+/[gimsu]*`

const regExp = named(
  'regExp',
  clean(
    matching("a RegExp as '/text/i'", String.raw`^\s*${LITERAL}\s*$`, (text, at) => {
      const end = text.lastIndexOf('/')
      try {
        return new RegExp(text.slice(1, end), text.slice(end + 1))
      } catch (error) {
        return at.refuse(text, `it is not a valid RegExp: ${(error as Error).message.split(': ').at(-1)}`)
      }
    }),
  ),
)

const AS_REGEXP = String.raw`a RegExp as '/text/i' (what starts with / must be one, with \/ for a slash)`

/** Text that a typographic quote opens was meant to be without it. */
const words = named('text', clean(matching('text', String.raw`^\s*[^\s/“”„‘’]`)))
const text = either(`text that is not blank, with a number in plain quotes, or ${AS_REGEXP}`, words, regExp)

/** Codes are compared strictly, and data cannot be trusted to tell 1213 from '1213', or to keep capitals. */
const spellings = (code: unknown): unknown[] =>
  `${Number(code)}` === `${code}` ? [Number(code), `${code}`] : [...new Set([code, `${code}`.toUpperCase()])]

const code = either(
  "an error code such as 'ECONNRESET'",
  { ...numberIn({ type: 'integer', minimum: -Number.MAX_SAFE_INTEGER }), convert: spellings },
  spelled('', String.raw`-?\w+(?:[.:/-]\w+)*`, spellings),
)
const codes = oneOrMore(code, 1)

const boolean: Form = {
  wanted: 'true or false',
  schema: () => ({ type: 'boolean' }),
  fits: (value) => typeof value === 'boolean',
  convert: (value) => value,
}

const headerValue = either(
  `true if it is present, false if it is absent, a whole number, text, or ${AS_REGEXP}`,
  boolean,
  numberIn({ type: 'integer', minimum: -Number.MAX_SAFE_INTEGER }),
  text,
)

/** Compared with a body's own values, so nothing in it is converted but a RegExp. */
const verbatim: Form = {
  wanted: 'a JSON value',
  schema: () => ({ type: ['null', 'boolean', 'number', 'string'], pattern: String.raw`^(?!\s*/)` }),
  fits: (value) =>
    typeof value === 'string'
      ? !value.trimStart().startsWith('/')
      : value === null || typeof value === 'boolean' || typeof value === 'number',
  convert: (value) => value,
}
const anyKey: Form = { ...matching('a key', ''), convert: (key) => key }
const nested = later(() => jsonPart)
const jsonPart: Form = named(
  'jsonPart',
  either(
    `a JSON value, or ${AS_REGEXP}`,
    clean(verbatim),
    regExp,
    arrayOf(nested),
    recordOf('', anyKey, nested),
  ),
)
const json = either(
  'an object, not empty, that the body must contain, or false for a body that is not JSON',
  { ...off, spelling: undefined },
  recordOf('', anyKey, jsonPart, 1),
)

/** To leave out a field that is blank would make the pattern match more. */
const field = (form: Form, about: string): Field => ({ form, about, refuses: 'null or blank' })

const pattern = objectOf(
  {
    status: field(oneOrMore(status, 1), "The response's status, or its class."),
    method: field(oneOrMore(method, 1), "The request's method."),
    headers: field(
      recordOf('an object of header names and values', headerName, headerValue, 1),
      'Response headers. Text must equal the whole value; true means present, false absent.',
    ),
    body: field(oneOrMore(text, 1), "Text or a '/RegExp/' in the start of the response body."),
    json: field(
      oneOrMore(json, 1),
      'What the parsed body must contain, or false for a body that is not JSON.',
    ),
    code: field(
      { ...codes, convert: (value, at) => [codes.convert(value, at)].flat(2) },
      "The error's code.",
    ),
    message: field(oneOrMore(text, 1), "Text or a '/RegExp/' in the error's message."),
  },
  { code: ['type'], hints: { statusCode: 'use status' }, notEmpty: true },
)

/** Words that would be taken for an error code, and never match. */
const NO_CODE = 'GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRUE|FALSE|YES|NO|ON|OFF|NULL|NONE|ALL'

/** Like `ECONNRESET` or `TimeoutError`. A word with fewer capitals has lost them, or is no code. */
const codeOrName = named(
  'codeOrName',
  spelled('', String.raw`Error|(?!(?:${NO_CODE})\b)[A-Z][a-z\d_]*[A-Z]\w*`),
)
const word = either('', status, codeOrName)

const WANTED =
  "a status, a class such as '5xx', a code or name with its capitals such as 'ECONNRESET', a RegExp as '/text/i', " +
  `${pattern.wanted}, or a list of these`

export const matchers: Form = named('matchers', {
  ...either(WANTED, word, commaListOf(word), regExp, pattern, arrayOf(later(() => matchers))),
  refusesBlank: true,
})
