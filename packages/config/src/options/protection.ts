import { either, type Form } from '../forms/form.ts'
import { oneOrMore } from '../forms/lists.ts'
import { type Fields, objectOf } from '../forms/objects.ts'
import {
  amount,
  count,
  duration,
  flag,
  headerKey,
  off,
  shareAboveZero,
  timeLimit,
  trickle,
} from '../forms/scalars.ts'
import { anyCase, spelled, words } from '../forms/text.ts'

const switchOr = (fields: Form): Form => either(`true, false or ${fields.wanted}`, flag, fields)

const budget = objectOf({
  capacity: { form: count, about: 'Tokens in a full bucket.' },
  perSecond: { form: trickle, about: 'Tokens that trickle in each second.' },
  perSuccess: { form: amount, about: 'Tokens earned by a healthy first attempt.' },
  perRecovery: { form: amount, about: 'Tokens earned by a healthy retry.' },
})

const breaker = objectOf({
  failureRate: { form: shareAboveZero, about: 'The share of attempts that must fail to open it.' },
  minCalls: { form: count, about: 'It stays closed with fewer attempts than this in the window.' },
  window: { form: timeLimit, about: 'How far back attempts count.' },
  openFor: { form: timeLimit, about: 'How long calls are refused before one is let through.' },
  wait: { form: timeLimit, about: 'Calls wait this long for it to close, in place of being refused.' },
})

const hedge = objectOf({
  after: {
    form: either(`'p95', or ${duration.wanted}`, words('p95'), duration),
    about: 'How long a request runs before its copy is sent.',
    required: true,
  },
})

const origin = spelled(
  "an origin with a scheme and no path or user, such as 'https://eu.example.com'",
  String.raw`${anyCase('https?')}://[^\s,/?#@\\]+/?`,
)

/** What spares a host, or turns to another. */
export const PROTECTION: Fields = {
  budget: { form: switchOr(budget), about: "Each origin's allowance of retries. Default: true." },
  cooldown: {
    form: switchOr(
      objectOf({
        key: { form: headerKey, about: 'Calls with the same value of this header cool down together.' },
      }),
    ),
    about: 'A wait that a server asks of one call also holds the others.',
  },
  breaker: { form: switchOr(breaker), about: 'Fails fast while an origin is failing.' },
  hedge: {
    form: either("{ after: '200ms' }, { after: 'p95' } or false", off, hedge),
    about: 'Races a second copy of a slow request that is safe to repeat.',
  },
  origins: {
    form: oneOrMore(origin),
    about: "Fallback origins, used in turn on retries. They are sent the request's credentials.",
  },
}
