import { AttemptTimeoutError, OptionsError } from '@mulligan/core'
import { describe, expect, it } from 'vitest'
import { classify } from './classify.ts'
import { assessError } from './network-faults.ts'

describe('statuses', () => {
  it('are transient exactly when they are on the default list', () => {
    const all = Array.from({ length: 500 }, (_, i) => 100 + i)
    expect(all.filter((status) => classify({ response: { status } }).transient)).toEqual([
      408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524, 529,
    ])
  })

  it.each([
    [403, { 'Retry-After': '5' }, true, 'a rate limit'],
    [403, { 'X-RateLimit-Remaining': '0' }, true, 'a rate limit'],
    [403, { 'X-RateLimit-Remaining': '9', 'X-RateLimit-Reset': '5' }, false, 'a permanent status'],
    [403, { 'Retry-After': 'never' }, false, 'a permanent status'],
    [401, { 'Retry-After': '5', 'X-RateLimit-Remaining': '0' }, false, 'a permanent status'],
    [409, { 'X-Should-Retry': 'True' }, true, 'x-should-retry is true'],
    [429, { 'X-Should-Retry': 'false' }, false, 'x-should-retry is false'],
    [409, { 'Stripe-Should-Retry': 'true' }, true, 'stripe-should-retry is true'],
    [500, { 'Stripe-Should-Retry': 'false' }, false, 'stripe-should-retry is false'],
    [503, { 'X-Should-Retry': 'maybe' }, true, 'a transient status'],
    [200, { 'X-Should-Retry': 'true' }, false, 'not a failure'],
  ])('take %d with %j as transient: %s', (status, headers, transient, why) => {
    expect(classify({ response: { status, headers } })).toEqual({ transient, why })
    expect(classify({ response: new Response(null, { status, headers }) })).toEqual({ transient, why })
    expect(classify({ error: { response: { status, headers } } }).transient).toBe(transient)
  })
})

describe('errors', () => {
  const coded = (code: string, rest = {}) => Object.assign(new Error(code), { code, ...rest })
  const fetchFailed = (cause: unknown) => new TypeError('fetch failed', { cause })

  const fromHappyDom = (message: string) =>
    new DOMException(
      `Failed to execute "fetch()" on "Window" with URL "http://a.example/": ${message}`,
      'NetworkError',
    )
  const goAway = { message: 'HTTP/2: "GOAWAY" frame received with code 0' }

  /** Whether it is transient and whether it proves that nothing was sent, bare and as clients wrap it. */
  function expectKind(error: unknown, transient: boolean, untouched: boolean) {
    for (const each of [
      error,
      fetchFailed(error),
      new Error('Network Error', { cause: fetchFailed(error) }),
    ]) {
      expect(classify({ error: each }).transient).toBe(transient)
      expect(Boolean(assessError(each).untouched)).toBe(untouched)
    }
  }

  it.each([
    ...['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'UND_ERR_CONNECT_TIMEOUT'].map((code) => coded(code)),
    coded('ETIMEDOUT', { syscall: 'connect' }),
    ...['ESERVFAIL', 'ETIMEOUT', 'EREFUSED', 'ENODATA', 'EAI_FAIL'].map((code) => coded(code)),
    ...['EMFILE', 'ENFILE', 'ENOBUFS', 'EAGAIN', 'ENOENT'].map((code) => coded(code, { syscall: 'connect' })),
    coded('EMFILE', { syscall: 'getaddrinfo' }),
    coded('EADDRINUSE', { syscall: 'bind' }),
    new Error('SOCKS5 authentication timeout'),
    coded('UND_ERR_INFO', { ...goAway, [Symbol.for('undici.error.UND_ERR_INFO')]: true }),
    fromHappyDom('connect ECONNREFUSED 127.0.0.1:80'),
    new AggregateError([coded('ENETUNREACH', { syscall: 'connect' }), coded('ECONNREFUSED')]),
    coded('ERR_HTTP2_STREAM_ERROR', { message: 'Stream closed with error code NGHTTP2_REFUSED_STREAM' }),
    new TypeError('error sending request for url (http://a.example/): client error (Connect)'),
  ])('%s is transient, and the server did not act', (error) => expectKind(error, true, true))

  it.each([
    ...'ECONNRESET EPIPE ETIMEDOUT ECONNABORTED EHOSTUNREACH UND_ERR_SOCKET UND_ERR_HEADERS_TIMEOUT UND_ERR_BODY_TIMEOUT UND_ERR_INFO ERR_HTTP2_STREAM_ERROR ERR_HTTP2_SESSION_ERROR'
      .split(' ')
      .map((code) => coded(code)),
    new AttemptTimeoutError(5),
    coded('ERR_SSL_TLSV1_ALERT_INTERNAL_ERROR'),
    coded('ERR_SSL_SSLV3_ALERT_BAD_RECORD_MAC'),
    coded('UND_ERR_SOCKET', goAway),
    coded('UND_ERR_INFO', goAway),
    ...['socket hang up', 'read ECONNRESET', ''].map(fromHappyDom),
    ...['Failed to fetch', 'Load failed', 'Network connection lost.', 'terminated'].map(
      (text) => new TypeError(text),
    ),
    new TypeError('NetworkError when attempting to fetch resource.'),
    ...['Network request failed', 'Network request timed out'].map((text) => new TypeError(text)),
  ])('%s is transient, and the server may have acted', (error) => expectKind(error, true, false))

  it.each([
    ...'CERT_HAS_EXPIRED DEPTH_ZERO_SELF_SIGNED_CERT UNABLE_TO_VERIFY_LEAF_SIGNATURE ERR_SSL_WRONG_VERSION_NUMBER EPROTO HPE_INVALID_CONSTANT ERR_INVALID_URL ERR_INVALID_CHAR ERR_FR_TOO_MANY_REDIRECTS UND_ERR_HEADERS_OVERFLOW UND_ERR_RES_EXCEEDED_MAX_SIZE UND_ERR_CLOSED ERR_CANCELED ERR_NOCK_NO_MATCH UND_MOCK_ERR_MOCK_NOT_MATCHED'
      .split(' ')
      .map((code) => coded(code)),
    coded('ENETUNREACH', { name: 'NetConnectNotAllowedError' }),
    new DOMException('This operation was aborted', 'AbortError'),
    new Error('redirect count exceeded'),
    coded('EMFILE', { syscall: 'open' }),
    coded('ENOENT', { syscall: 'open' }),
    coded('EACCES', { syscall: 'connect' }),
    coded('EBADNAME', { syscall: 'queryA' }),
    fromHappyDom('self-signed certificate'),
    new Error('The server said: connect ECONNREFUSED 10.0.0.1:5432'),
    new TypeError('client error (Connect): invalid peer certificate: Expired'),
    new TypeError('x is not a function'),
  ])('%s is permanent', (error) => expectKind(error, false, false))

  it.each([undefined, null, 'ECONNRESET', 5, Object.create(null)])('a thrown %j is permanent', (error) => {
    expect(classify({ error }).transient).toBe(false)
  })

  it('a body that broke off is a network fault, though a 200 is attached', () => {
    const error = coded('ERR_BAD_RESPONSE', { message: 'stream has been aborted', response: { status: 200 } })
    expect(classify({ error })).toEqual({ transient: true, why: 'a network fault' })
  })
})

it.each([new Error('bare'), new Response(), 503, undefined])('refuses %s in place of a failure', (value) => {
  expect(() => classify(value as never)).toThrow(OptionsError)
})

it("reads the message of Elasticsearch's ConnectionError, and of no other error without a code", () => {
  const assess = (name: string, message: string) => assessError(Object.assign(new Error(message), { name }))
  const refused = 'connect ECONNREFUSED 127.0.0.1:9200'
  expect(assess('ConnectionError', refused)).toMatchObject({ transient: true, untouched: true })
  for (const message of ['read ECONNRESET', 'other side closed - Local: unknown', 'Connect Timeout Error'])
    expect(assess('ConnectionError', message)).toMatchObject({ transient: true, untouched: false })
  expect(assess('ConnectionError', 'self-signed certificate').transient).toBe(false)
  expect(assess('Error', refused).transient).toBe(false)
})
