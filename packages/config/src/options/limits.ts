import { either, type Form, named } from '../forms/form.ts'
import { oneOrMore } from '../forms/lists.ts'
import { type Fields, isRecord, objectOf } from '../forms/objects.ts'
import {
  count,
  countOrInfinity,
  flag,
  headerKey,
  ONE_OR_MORE,
  off,
  period,
  signed,
  TIME_UNIT,
  tidy,
  timeLimit,
} from '../forms/scalars.ts'
import { anyCase, spelled, words } from '../forms/text.ts'

const WHOLE = String.raw`${ONE_OR_MORE}\d{1,15}`

const rateInWords = spelled(
  '',
  String.raw`${WHOLE}\s*(?:/|${anyCase('per')})\s*(?:${WHOLE}\s*)?${TIME_UNIT}`,
  (text) => tidy(text).replace('per', '/').replaceAll(' ', ''),
)

const rateFields = objectOf(
  {
    limit: { form: count, about: 'The most requests that the server sees in any interval.', required: true },
    interval: { form: period, about: 'The time that the limit is for.', required: true },
    burst: { form: count, about: 'No more than this go at once, and the rest are spaced evenly.' },
    key: { form: headerKey, about: 'Each value of this header has its own allowance.' },
  },
  { code: ['cost'] },
)

const auto = words('auto')

const autoFields: Form = {
  ...objectOf({
    limit: { form: auto, about: "The rate is learned from the host's answers.", required: true },
    key: { form: headerKey, about: 'Each value of this header has a rate and quotas of its own.' },
  }),
  fits: (value) => isRecord(value) && auto.fits(value.limit),
}

const rates = oneOrMore(
  named(
    'rate',
    either(
      `a rate such as '10/s', ${rateFields.wanted} or 'auto'`,
      rateInWords,
      auto,
      autoFields,
      rateFields,
    ),
  ),
)

const concurrencyFields = objectOf({
  limit: { form: countOrInfinity, about: 'Requests under way at once.', required: true },
  key: { form: headerKey, about: 'Each value of this header has its own slots.' },
})

/** What keeps to a host's limits. */
export const LIMITS: Fields = {
  rateLimit: {
    form: either(`${rates.wanted}, or false`, off, rates),
    about:
      "The rate that one origin allows, such as '10/s'; 'auto' to learn it; or a list, all of which hold.",
  },
  concurrency: {
    form: either(`${countOrInfinity.wanted}, { limit } or false`, off, countOrInfinity, concurrencyFields),
    about: 'Requests under way at once to one origin.',
  },
  priority: { form: signed, about: 'Among the calls that wait, higher goes first. Default: 0.' },
  queueTimeout: {
    form: timeLimit,
    about: 'The longest that an attempt waits for a rate, a slot or a cooldown.',
  },
  waitForOnline: { form: flag, about: 'Attempts wait while the runtime says that it is offline.' },
}
