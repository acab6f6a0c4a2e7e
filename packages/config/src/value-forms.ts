// How each kind of value is written as data. Data is read more strictly than code, which has types and no quoting to get wrong.
import { type ExponentialOptions, exponential } from '@mulligan/core'
import * as core from '@mulligan/core/internal'
import * as http from '@mulligan/http/internal'
import * as presets from 'mulligan/presets'
import { Forms } from './form-of.ts'
import { either, type Form, mapped, named } from './forms/form.ts'
import { arrayOf, commaListOf, oneOrMore } from './forms/lists.ts'
import { matchers, method, status } from './forms/matchers.ts'
import * as scalars from './forms/scalars.ts'
import { anyCase, spelled, words } from './forms/text.ts'

const { duration, ONE_OR_MORE, TIME_UNIT, tidy } = scalars
const { parsers } = http.fullKernel

const WHOLE = String.raw`${ONE_OR_MORE}\d{1,15}`

const rate = spelled(
  "a rate such as '10/s'",
  String.raw`${WHOLE}\s*(?:/|${anyCase('per')})\s*(?:${WHOLE}\s*)?${TIME_UNIT}`,
  (text) => tidy(text).replace('per', '/').replaceAll(' ', ''),
)

const origin = spelled(
  "an origin with a scheme and no path or user, such as 'https://eu.example.com'",
  String.raw`${anyCase('https?')}://[^\s,/?#@\\]+/?`,
)

const preset = named(
  'preset',
  mapped<keyof typeof presets>(words(...Object.keys(presets).sort()), (name) => ({ ...presets })[name]),
)

const byParser = new Map<unknown, Form>([
  [core.flag, scalars.flag],
  [core.tries, scalars.countOrInfinity],
  [core.duration, duration],
  [core.timeLimit, scalars.timeLimit],
  [core.growth, scalars.factor],
  [core.spread, scalars.share],
  [http.atLeastOne, scalars.count],
  [http.positive, scalars.count],
  [http.countOrInfinity, scalars.countOrInfinity],
  [http.amount, scalars.amount],
  [http.perSecond, scalars.trickle],
  [http.share, scalars.shareAboveZero],
  [http.rank, scalars.signed],
  [http.period, scalars.period],
  [http.longestWait, scalars.longestWait],
  [http.byteSize, scalars.byteSize],
  [http.headerName, spelled('a header name', String.raw`[\w-]+`)],
  [http.keyParser, scalars.headerKey],
  [http.origin, origin],
  [http.rateInWords, rate],
  [http.statusSet, oneOrMore(status)],
  [http.methodSet, oneOrMore(method)],
  [parsers.on, matchers],
  [Reflect.get(parsers, 'preset'), oneOrMore(preset)],
])

export const forms: Forms = new Forms(byParser)

const backoff = forms.of(core.exponentialOptions) as Form

byParser.set(
  core.delay,
  named(
    'delay',
    either(
      `${duration.wanted}; a list such as '100ms, 1s', with a space after each comma; or ${backoff.wanted}`,
      duration,
      arrayOf(duration, 1),
      // '1,5s' and '1,000' may each be one number, and a list of one would also set the number of tries.
      commaListOf(duration, String.raw`[\s\S]*\d,\d|[^,]*,\s*$`),
      named(
        'backoff',
        mapped<ExponentialOptions>(backoff, (options) => exponential(options)),
      ),
    ),
  ),
)
