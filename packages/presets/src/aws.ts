import type { HttpMatcher, Preset } from '@mulligan/http'
import { definePreset } from './define-preset.ts'

/** `THROTTLING_ERROR_CODES` of @smithy/core 3.43.3, on which the AWS SDK is built. */
const THROTTLING = [
  'BandwidthLimitExceeded',
  'EC2ThrottledException',
  'LimitExceededException',
  'PriorRequestNotComplete',
  'ProvisionedThroughputExceededException',
  'RequestLimitExceeded',
  'RequestThrottled',
  'RequestThrottledException',
  'SlowDown',
  'ThrottledException',
  'Throttling',
  'ThrottlingException',
  'TooManyRequestsException',
  'TransactionInProgressException',
]

/** Its `TRANSIENT_ERROR_CODES` that a server sends. */
const TIMEOUTS = ['RequestTimeout', 'RequestTimeoutException']

/** Each of AWS's protocols has its own place for the code, which may have a namespace before it and a URL after. */
function errorCodes(codes: string[]): HttpMatcher {
  const code = `([\\w.]*#)?(${codes.join('|')})\\b`
  const status = ['4xx', '5xx'] as const
  return [
    ...['x-amzn-errortype', 'x-amzn-query-error'].map((name) => ({
      status,
      headers: { [name]: RegExp(`^${code}`) },
    })),
    // Only the error's own code counts: a failure may quote the throttling of a service behind it.
    { status, body: RegExp(`^\\s*(?=<)(?:(?!<Code>)[^])*<Code>${code}`) },
    { status, json: (error) => RegExp(`^${code}`).test(error?.__type ?? error?.code ?? error?.Code) },
  ]
}

/** AWS's services, called without the SDK. */
export const aws: Preset = /* @__PURE__ */ definePreset('aws', () => ({
  // The SDK resends any operation that was throttled.
  rules: [{ on: errorCodes(THROTTLING), safe: true }],
  on: errorCodes(TIMEOUTS),
  // Captured answers of Bedrock and SES, whose daily quotas have a throttling code too.
  not: { status: [400, 429], body: /Too many tokens per day|Daily message quota exceeded/ },
  // DynamoDB's reads are POSTs.
  idempotent: ({ headers }) =>
    /^DynamoDB_\d+\.(GetItem|BatchGetItem|TransactGetItems|Query|Scan)$/.test(
      `${headers.get('x-amz-target')}`,
    ),
}))
