import { type ExponentialOptions, exponential } from '@mulligan/core'
import { engineHints, type Hints } from '@mulligan/core/internal'
import { either, mapped, named } from '../forms/form.ts'
import { arrayOf, commaListOf, oneOrMore } from '../forms/lists.ts'
import { type Fields, objectOf } from '../forms/objects.ts'
import { countOrInfinity, duration, factor, flag, longestWait, share, timeLimit } from '../forms/scalars.ts'
import { spelled, words } from '../forms/text.ts'
import { matchers, method, status } from './matchers.ts'

/** In place of the library's hints that name a function. */
export const DATA_HINTS: Hints = {
  'minTimeout maxTimeout factor multiplier jitter randomize maxDelay':
    'use delay: { base, factor, max, jitter }',
}

const backoff = objectOf({
  base: { form: duration, about: 'The first wait. Default: 500ms.' },
  factor: { form: factor, about: 'What each wait is multiplied by. Default: 1.5.' },
  max: { form: timeLimit, about: 'The longest wait, before jitter. Default: 60s.' },
  jitter: {
    form: either("a number from 0 to 1, 'full' or 'decorrelated'", share, words('full', 'decorrelated')),
    about: "How far each wait is spread: a share of itself, 'full' or 'decorrelated'. Default: 0.5.",
  },
})

const delay = named(
  'delay',
  either(
    `${duration.wanted}; a list such as '100ms, 1s', with a space after each comma; or ${backoff.wanted}`,
    duration,
    arrayOf(duration, 1),
    // '1,5s' and '1,000' may each be one number, and a list of one would also set the number of tries.
    commaListOf(duration, String.raw`[\s\S]*\d,\d|[^,]*,\s*$`),
    mapped<ExponentialOptions>(backoff, (options) => exponential(options)),
  ),
)

const rule = named(
  'rule',
  objectOf(
    {
      on: { form: matchers, about: 'The failures that this rule is for.', required: true },
      tries: { form: countOrInfinity, about: 'Gives the rule its own count, apart from the outer tries.' },
      delay: { form: delay, about: 'Replaces the outer delay.' },
      safe: { form: flag, about: 'The server did not act on the request, so a write may be sent again.' },
      serverWait: { form: duration, about: 'Stands for a wait that the server asked for.' },
    },
    { code: ['beforeRetry'], hints: { ...engineHints, ...DATA_HINTS } },
  ),
)

const retryAfter = objectOf({
  max: { form: longestWait, about: 'The longest wait that is obeyed. Default: 60s.' },
  clamp: { form: flag, about: 'Cuts a longer wait to max, in place of giving up.' },
})

const keyFields = objectOf(
  {
    header: {
      form: spelled('a header name', String.raw`[\w-]+`),
      about: 'The header that holds the key. Default: Idempotency-Key.',
    },
  },
  { code: ['generate', 'when'] },
)

/** How often, how long, and what is retried. */
export const RETRYING: Fields = {
  tries: { form: countOrInfinity, about: 'Attempts in all, the first included. Default: 3.' },
  delay: {
    form: delay,
    about: 'The wait before a retry: a duration, a list of them, or an exponential backoff.',
  },
  timeout: { form: timeLimit, about: 'Limits each attempt.' },
  maxElapsed: { form: timeLimit, about: 'No wait starts that would end later than this. Default: 15m.' },
  deadline: { form: timeLimit, about: 'Like maxElapsed, and also aborts a running attempt.' },
  retryAfter: { form: retryAfter, about: 'The longest wait that a server may ask for.' },
  statusCodes: { form: oneOrMore(status), about: 'Replaces the list of transient statuses.' },
  on: { form: matchers, about: 'Failures that are also transient.', refuses: 'blank' },
  not: { form: matchers, about: 'Failures that are never retried.', refuses: 'blank' },
  rules: {
    form: either(
      'a list of rules',
      arrayOf(rule),
      mapped(rule, (one) => [one]),
    ),
    about: 'A count and a wait for one kind of failure. The first rule that matches applies.',
  },
  methods: {
    form: oneOrMore(method),
    about: 'Replaces the list of methods that are always safe to send again.',
  },
  idempotent: { form: flag, about: 'Requests may be repeated, whatever their method.' },
  idempotencyKey: {
    form: either('true, false or { header }', flag, keyFields),
    about: 'Gives each write one key for all its attempts.',
  },
}
