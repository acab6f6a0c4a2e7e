// The cases that both parsePolicy and the JSON Schema are held to.
import { github, graphql } from 'mulligan/presets'

const backoff = { asymmetricMatch: (value: unknown) => typeof value === 'function' }

/** Data, and the options that it gives if they are not the same. */
export const ACCEPTED: [data: object, options?: object][] = [
  [
    { priority: '-1', queueTimeout: '5 s', waitForOnline: 'yes' },
    { priority: -1, queueTimeout: '5 s', waitForOnline: true },
  ],
  [
    {
      breaker: { wait: '10m' },
      cooldown: { key: 'x-api-key' },
      concurrency: { limit: 2, key: 'authorization' },
    },
  ],
  [{ rateLimit: { limit: 5, interval: '1s', key: 'authorization' } }],
  [{}],
  [{ $schema: './policy.schema.json' }, {}],
  [{ tries: 4, timeout: '5s', maxElapsed: 60_000, deadline: Infinity, idleTimeout: '30s' }],
  [{ idleTimeout: { upload: '1m', response: 30_000 } }],
  [
    { tries: ' 04 ', timeout: '5000.0' },
    { tries: 4, timeout: 5000 },
  ],
  [
    { tries: 'INFINITY', timeout: '.inf' },
    { tries: Infinity, timeout: Infinity },
  ],
  [{ timeout: '\u00a02\u00a0 Seconds\r' }, { timeout: '2 seconds' }],
  [{ tries: null, timeout: '', delay: '  ', on: null, hosts: null, tries2: undefined }, {}],
  [
    { resume: 'TRUE', idempotent: ' False' },
    { resume: true, idempotent: false },
  ],
  [
    { breaker: 'on', budget: 'No', cooldown: 'yes' },
    { breaker: true, budget: false, cooldown: true },
  ],
  [{ delay: 0 }],
  [{ delay: ['100', '1S'] }, { delay: [100, '1s'] }],
  [{ delay: '100, 200ms,1s' }, { delay: [100, '200ms', '1s'] }],
  [{ delay: { base: '1s', factor: '2', max: 'infinity', jitter: 'Full' } }, { delay: backoff }],
  [{ retryAfter: { max: 'Infinity', clamp: 'true' } }, { retryAfter: { max: Infinity, clamp: true } }],
  [{ statusCodes: '429, 5XX,' }, { statusCodes: [429, '5xx'] }],
  [{ statusCodes: [], on: [], rules: [] }],
  [{ methods: 'get,Head' }, { methods: ['GET', 'HEAD'] }],
  [{ on: ['409', ' 423'] }, { on: [409, 423] }],
  [{ not: 'ENOTFOUND,ECONNREFUSED, 501' }, { not: ['ENOTFOUND', 'ECONNREFUSED', 501] }],
  [{ on: [['TimeoutError'], ' /dead, ?lock/i '] }, { on: [['TimeoutError'], /dead, ?lock/i] }],
  [{ on: { body: '/rate limit/i' } }, { on: { body: /rate limit/i } }],
  [{ on: { body: ['busy, try later\n', '/a\\/b[/]/'] } }, { on: { body: ['busy, try later', /a\/b[/]/] } }],
  [
    { on: { status: '4xx', method: 'put', message: '/^x/' } },
    { on: { status: '4xx', method: 'PUT', message: /^x/ } },
  ],
  [{ on: { code: 'EPIPE, 1213' } }, { on: { code: ['EPIPE', 1213, '1213'] } }],
  [{ on: { code: 'Epipe' } }, { on: { code: ['Epipe', 'EPIPE'] } }],
  [{ on: { body: '\u00a0déjà vu 表\u00a0' } }, { on: { body: 'déjà vu 表' } }],
  [{ on: { code: 40001 } }, { on: { code: [40001, '40001'] } }],
  [
    { on: { headers: { 'X-State ': '/busy/', a: true, b: 'false', c: 0 } } },
    { on: { headers: { 'x-state': /busy/, a: true, b: 'false', c: 0 } } },
  ],
  [{ on: { json: 'False' } }, { on: { json: false } }],
  [{ on: { json: { ok: false, ' id': '7', error: null, note: '', tags: ['a,b'] } } }],
  [{ on: { json: { errors: [{ type: '/limit/i' }] } } }, { on: { json: { errors: [{ type: /limit/i }] } } }],
  [
    { rules: { on: '429', tries: '9', delay: '1s', safe: 'yes', serverWait: '1M' } },
    { rules: [{ on: 429, tries: 9, delay: '1s', safe: true, serverWait: '1m' }] },
  ],
  [{ idempotencyKey: { header: 'X-Key' }, hedge: { after: 'p95' }, cooldown: {} }],
  [
    { hedge: 'off', rateLimit: 'false', concurrency: false },
    { hedge: false, rateLimit: false, concurrency: false },
  ],
  [{ budget: { capacity: 10, perSecond: 0.001, perSuccess: 0, perRecovery: 1.5 } }],
  [
    { breaker: { failureRate: '.5', minCalls: '5', window: null } },
    { breaker: { failureRate: 0.5, minCalls: 5 } },
  ],
  [{ rateLimit: { limit: 'Auto', key: 'x-model' } }, { rateLimit: { limit: 'auto', key: 'x-model' } }],
  [{ rateLimit: '10 / S, 100 per 15 min, Auto' }, { rateLimit: ['10/s', '100/15min', 'auto'] }],
  [
    { rateLimit: [{ limit: '50', interval: '1s', burst: 5 }] },
    { rateLimit: [{ limit: 50, interval: '1s', burst: 5 }] },
  ],
  [{ concurrency: { limit: '8' } }, { concurrency: { limit: 8 } }],
  [{ waitFor: ' First-Event' }, { waitFor: 'first-event' }],
  [
    { bufferLimit: ' 1.5\u00a0MiB', replayLimit: '1024' },
    { bufferLimit: '1.5 MiB', replayLimit: 1024 },
  ],
  [
    { origins: 'https://a.example, http://[::1]:81/' },
    { origins: ['https://a.example', 'http://[::1]:81/'] },
  ],
  [{ preset: 'GitHub' }, { preset: github }],
  [{ preset: 'github, graphql' }, { preset: [github, graphql] }],
  [
    { hosts: { ' a.example': { tries: '2' }, 'b.example': 'FALSE', 'c.example': null, 'http://budget': {} } },
    { hosts: { 'a.example': { tries: 2 }, 'b.example': false, 'http://budget': {} } },
  ],
]

/** Data, and the start and a later part of its one problem. */
type Refusal = [data: unknown, start: string, part?: string]

export const REFUSED: Refusal[] = [
  [null, 'options: the policy is empty'],
  [undefined, 'options: the policy is empty'],
  ['tries: 3', 'options: ', 'parse the JSON or YAML first'],
  [[{ tries: 3 }], 'options: use an object'],
  [Buffer.from('{}'), 'options: ', 'parse the JSON or YAML first'],
  [{ rateLimt: 5 }, 'rateLimt: unknown option; use rateLimit'],
  [{ Tries: null }, 'Tries: unknown option; use tries'],
  [{ retries: 3 }, 'retries: ', 'retries + 1'],
  [{ maxDelay: '5s' }, 'maxDelay: ', 'use delay: { base'],
  [{ onRetry: 'log' }, 'onRetry: ', 'add it in code'],
  [{ cooldown: { key: 'request => request.user' } }, 'cooldown.key: ', 'add it in code'],
  [{ true: 429 }, 'true: ', 'YAML 1.1'],
  [{ '<<': {} }, '["<<"]: ', 'merge keys'],
  [{ hosts: { '<<': {} } }, 'hosts["<<"]: ', 'merge keys'],
  ...[0, '0', 2.5, '1.000', '1,000', '0x10', true, [3], 'three'].map(
    (tries): Refusal => [{ tries }, 'tries: use a whole number of at least 1'],
  ),
  ...[0, '0s', -1, 1.5, '1.500', '1,5s', '1m30s', '1:30', '1 month', false].map(
    (timeout): Refusal => [{ timeout }, 'timeout: use whole milliseconds or a duration'],
  ),
  ...['1,5s', '1,000', '100,200', '5s,'].map(
    (delay): Refusal => [{ delay }, 'delay: ', 'a space after each comma'],
  ),
  [{ delay: 'Infinity' }, 'delay: ', 'finite'],
  [{ delay: [100, null] }, 'delay[1]: '],
  [{ delay: { factor: '0.5' } }, 'delay.factor: use a number of at least 1'],
  [{ delay: { jitter: 50 } }, 'delay.jitter: use a number from 0 to 1'],
  [{ breaker: { failureRate: '50%' } }, 'breaker.failureRate: use a share'],
  [{ budget: 1 }, 'budget: use true, false or { capacity'],
  [{ hedge: { after: '' } }, 'hedge.after: '],
  [{ statusCodes: '500-599' }, 'statusCodes: ', "'5xx'"],
  [{ methods: 'GET POST' }, 'methods: ', 'a list'],
  [{ on: '' }, 'on: a matcher cannot be blank'],
  [{ on: { status: 403, body: '' } }, 'on.body: a matcher cannot be blank'],
  [{ on: { status: 403, body: null } }, 'on.body: a matcher cannot be blank'],
  [{ on: { body: [] } }, 'on.body: ', 'one or more'],
  [{ on: { json: {} } }, 'on.json: ', 'not empty'],
  [{ on: { headers: { a: null } } }, 'on.headers.a: '],
  [{ on: {} }, 'on: give at least one of'],
  [{ on: [429, null] }, 'on[1]: use a status'],
  ...[
    'econnreset',
    'Econnreset',
    'EPIPE.',
    'rate limit',
    '429;503',
    '429 503',
    '429,,503',
    'POST',
    'None',
    600,
    true,
  ].map((not): Refusal => [{ not }, 'not: use a status']),
  ...['/limit', '/limit/I', '/a/, /b/', '/users/id', '“busy”', 1015].map(
    (body): Refusal => [{ on: { body } }, 'on.body: use text', 'what starts with / must be one'],
  ),
  ...['/\bbusy/', 'too\u00a0busy', '/too\u00a0busy/', 'busy\0', 'd\ufffdj\ufffd vu'].flatMap(
    (text): Refusal[] => [
      [{ on: { body: text } }, 'on.body: it holds a no-break space'],
      [{ on: { json: { a: text } } }, 'on.json.a: it holds a no-break space'],
    ],
  ),
  [{ on: { code: 'EPIPE.' } }, 'on.code: use an error code'],
  [{ rules: [{ tries: 2 }] }, 'rules[0].on: it is required'],
  [{ rules: [{ on: null }] }, 'rules[0].on: use a status'],
  ...[10, '5,000/h', '5.000/h', '0/s', '10/month', true].map(
    (rateLimit): Refusal => [{ rateLimit }, "rateLimit: use a rate such as '10/s'"],
  ),
  [{ rateLimit: { limit: 5 } }, 'rateLimit.interval: it is required'],
  [{ bufferLimit: '8M' }, 'bufferLimit: ', "'8 MiB'"],
  [{ origins: 'eu.example' }, 'origins: use an origin with a scheme'],
  [{ preset: 'gitlab' }, 'preset: ', "'github'"],
  [{ preset: 'constructor' }, 'preset: ', "'github'"],
  [{ hosts: ['a.example'] }, 'hosts: use an object of patterns'],
  [{ hosts: { 'a.example': true } }, 'hosts["a.example"]: use options, or false'],
  [{ hosts: { 'a.example': { hosts: {} } } }, 'hosts["a.example"].hosts: ', 'at the top'],
  [{ hosts: { 'a.example': null, budget: false } }, 'hosts.budget: ', 'options go under a host'],
  [{ hosts: { default: { tries: 2 } } }, 'hosts.default: ', 'outside hosts for every host'],
]

/** What a schema has no way to see. */
export const REFUSED_BY_CODE_ALONE: Refusal[] = [
  [{ on: '/(/' }, 'on: it is not a valid RegExp'],
  [{ on: [500, 599] }, 'on: a list is no range'],
  [{ on: { status: 403, body: undefined } }, 'on.body: a matcher cannot be blank'],
  [{ on: { headers: { a: 1, A: 2 } } }, 'on.headers.A: it is there twice'],
  [{ rateLimit: { limit: 5, interval: '1s', burst: 6 } }, 'rateLimit.burst: '],
  [{ origins: 'https://a.example:99999' }, 'origins: use an origin'],
  [{ hosts: { 'a.*.example': {} } }, 'hosts["a.*.example"]: a wildcard'],
  [{ hosts: { 'a.example': {}, 'A.example': {} } }, 'hosts["A.example"]: it means the same'],
  [{ breaker: new Date(0) }, 'breaker: use true, false'],
  [{ hosts: new Map([['a.example', false]]) }, 'hosts: use an object'],
  [Promise.resolve({}), 'options: ', 'a promise'],
]
