import { either, type Form, named } from './form.ts'
import { anyCase, spelled } from './text.ts'

interface Range {
  type: 'number' | 'integer'
  minimum?: number
  exclusiveMinimum?: number
  maximum?: number
}

/** A number, not one in text. Only a `maximum` of `Infinity` lets in YAML's `.inf`. */
export function numberIn({ maximum = Number.MAX_SAFE_INTEGER, ...range }: Range): Form {
  const { type, minimum = -Infinity, exclusiveMinimum } = range
  return {
    wanted: 'a number',
    schema: () => (maximum < Infinity ? { ...range, maximum } : range),
    fits: (value) =>
      typeof value === 'number' &&
      (exclusiveMinimum === undefined ? value >= minimum : value > exclusiveMinimum) &&
      value <= maximum &&
      (type === 'number' || Math.floor(value) === value),
    convert: (value) => value,
  }
}

/** `'5.0'` is how a spreadsheet writes 5. `'5.000'` may be five thousand, and is left out. */
export const WHOLE: string = String.raw`\d{1,15}(?:\.0{1,2})?`
export const DECIMAL: string = String.raw`(?:\d{1,15}(?:\.\d{1,20})?|\.\d{1,20})`
// A schema cannot compare a number that is in text, so its range has to be spelt.
export const ONE_OR_MORE = '(?=0*[1-9])'
const ABOVE_ZERO = '(?=[0.]*[1-9])'
const UP_TO_ONE = String.raw`(?:0|0?\.\d{1,20}|1(?:\.0+)?)`

const numeric = (name: string, wanted: string, range: Range, spelling: string): Form =>
  named(name, either(wanted, numberIn(range), spelled(wanted, spelling, Number)))

const infinity = named(
  'infinity',
  spelled('Infinity', anyCase(String.raw`infinity|\.inf`), () => Infinity),
)

export const count: Form = numeric(
  'count',
  'a whole number of at least 1',
  { type: 'integer', minimum: 1 },
  ONE_OR_MORE + WHOLE,
)

export const countOrInfinity: Form = named(
  'countOrInfinity',
  either(
    'a whole number of at least 1, or Infinity',
    numberIn({ type: 'integer', minimum: 1, maximum: Infinity }),
    spelled('', ONE_OR_MORE + WHOLE, Number),
    infinity,
  ),
)

export const amount: Form = numeric('amount', 'a number, 0 or more', { type: 'number', minimum: 0 }, DECIMAL)

export const signed: Form = numeric(
  'signed',
  'a number',
  { type: 'number', minimum: Number.MIN_SAFE_INTEGER },
  `-?${DECIMAL}`,
)

export const headerKey: Form = named(
  'headerKey',
  spelled("a header's name, such as 'authorization'; for a function, add it in code", String.raw`[\w-]+`),
)

export const trickle: Form = numeric(
  'trickle',
  'a number, 0.001 or more',
  { type: 'number', minimum: 0.001 },
  String.raw`(?=0*(?:\.0{0,2})?[1-9])${DECIMAL}`,
)

export const factor: Form = numeric(
  'factor',
  'a number of at least 1',
  { type: 'number', minimum: 1 },
  ONE_OR_MORE + DECIMAL,
)

export const share: Form = numeric(
  'share',
  'a number from 0 to 1',
  { type: 'number', minimum: 0, maximum: 1 },
  UP_TO_ONE,
)

export const shareAboveZero: Form = numeric(
  'shareAboveZero',
  'a share above 0 and up to 1, such as 0.5',
  { type: 'number', exclusiveMinimum: 0, maximum: 1 },
  ABOVE_ZERO + UP_TO_ONE,
)

const exactly = (wanted: boolean): Form => ({
  wanted: `${wanted}`,
  schema: () => ({ const: wanted }),
  fits: (value) => value === wanted,
  convert: () => wanted,
})

// YAML 1.1 reads yes, no, on and off as booleans, and YAML 1.2 as text. Both must give one policy.
const boolean = (value: boolean, spelling: string): Form =>
  named(
    `${value}`,
    either(
      `${value}`,
      exactly(value),
      spelled('', anyCase(spelling), () => value),
    ),
  )

export const off: Form = boolean(false, 'false|no|off')
export const flag: Form = named('flag', either('true or false', boolean(true, 'true|yes|on'), off))

/** As the library reads it: in lower case, with one plain space at most. */
export const tidy = (text: string): string => text.toLowerCase().replace(/\s+/g, ' ')

export const TIME_UNIT: string = anyCase(
  '(?:ms|msecs?|millis(?:econds?)?|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)',
)

/** A bare number must be whole: `timeout: 1.5` means seconds to whoever wrote it. */
function time(name: string, condition: string, minimum: 0 | 1, maximum?: number): Form {
  const start = minimum ? ABOVE_ZERO : ''
  return named(
    name,
    either(
      `whole milliseconds or a duration with one unit, such as '1.5s', ${condition}`,
      numberIn({ type: 'integer', minimum, ...(maximum && { maximum }) }),
      spelled('', start + WHOLE, Number),
      spelled('', `${start}${DECIMAL}\\s*${TIME_UNIT}`, tidy),
      ...(maximum ? [infinity] : []),
    ),
  )
}

export const duration: Form = time('duration', 'finite and not negative', 0)
export const period: Form = time('period', 'finite and above 0', 1)
export const timeLimit: Form = time('timeLimit', 'above 0, or Infinity for no limit', 1, Infinity)
export const longestWait: Form = time('longestWait', 'or Infinity', 0, Infinity)

export const byteSize: Form = named(
  'byteSize',
  either(
    "a whole number of bytes, or a size such as '8 MiB'",
    numberIn({ type: 'integer', minimum: 0 }),
    spelled('', WHOLE, Number),
    spelled('', String.raw`\d{1,15}(?:\.\d{1,20})?\s*${anyCase('(?:(?:k|m|g)i?)?b')}`, (text) =>
      text.replace(/\s+/, ' '),
    ),
  ),
)
