import { causesOf, field } from '@mulligan/core/internal'
import { failedToConnect } from '../message/hops.ts'
import { type Assessment, TRANSIENT_STATUSES } from './statuses.ts'

type Kind = 'permanent' | 'unsent' | 'transient'
type Row = readonly [pattern: RegExp, kind: Kind, finding: string]

export const TIMEOUT = 'a timeout'
const NETWORK = 'a network fault'
const NO_CONNECTION = 'no connection was made'
const NO_TUNNEL = 'the proxy made no tunnel'
const REFUSED_TUNNEL = 'the proxy refused the tunnel'
const TLS = 'a certificate or TLS error'

/** Messages that say more than the code beside them. Tested against the error and each cause. */
const BY_DETAIL: readonly Row[] = [
  // OpenSSL's reason, which is all that tells one EPROTO from another. Either end may be the one that finds a
  // record damaged. None of these shows the phase: an alert can also end an open connection.
  [
    /SSL routines:(\w*:[\w/ ]*(bad record|decryption failed|record overflow|encrypted length|alert internal error|unexpected eof)|tls13_validate_record)/,
    'transient',
    'a passing TLS fault',
  ],
  // A proxy's status for CONNECT, from undici and from Node's `proxyEnv`, is judged like a server's.
  [
    RegExp(
      `^(Proxy response \\(|Failed to establish tunnel .* HTTP/1\\.\\d )(${TRANSIENT_STATUSES.join('|')})\\b`,
    ),
    'unsent',
    NO_TUNNEL,
  ],
  [/^(Proxy response \(|Failed to establish tunnel )/, 'permanent', REFUSED_TUNNEL],
  // https-proxy-agent, undici 7, and the socks package under socks-proxy-agent. SOCKS 4 has one reply for every failure.
  [
    /^Proxy connection (ended before|timed out)|^SOCKS5 \w+ timeout|^Socks\d proxy rejected connection - \(?(Fail|\w+Unreachable|ConnectionRefused|TTL)/i,
    'unsent',
    NO_TUNNEL,
  ],
  // A rule of the proxy's, a wrong password or a wrong protocol.
  [/^(Received invalid )?Socks\d /, 'permanent', REFUSED_TUNNEL],
]

/** Tested against the code and the name of the error and of each cause. The first row that fits applies. */
const BY_CODE: readonly Row[] = [
  // The codes of the reasons above, for a wrapper that keeps no message.
  [/^ERR_SSL_.*(BAD_RECORD|ALERT_INTERNAL_ERROR)/, 'transient', 'a passing TLS fault'],
  [/CERT|^ERR_(SSL|TLS)_(?!HANDSHAKE_TIMEOUT)|^UNABLE_TO_|^EPROTO$/, 'permanent', TLS],
  // nock reports a blocked connection as ENETUNREACH.
  [/^(ERR_NOCK_|UND_MOCK_|NetConnectNotAllowed)/, 'permanent', 'no mock matches'],
  [/^HPE_(?!INVALID_EOF)/, 'permanent', 'a protocol error'],
  // From getaddrinfo, and from `dns.resolve` under a custom or caching lookup.
  [
    /^E(NOTFOUND|AI_(AGAIN|FAIL|NODATA|NONAME|MEMORY|SYSTEM)|SERVFAIL|TIMEOUT|REFUSED|NODATA|BADRESP)$/,
    'unsent',
    'the name did not resolve',
  ],
  // The proxy hung up or stalled. Of SOCKS replies (RFC 1928, section 6), 2 is a rule and 7 and 8 are "not supported".
  [/^ERR_PROXY_TUNNEL$|^UND_ERR_(PRX_CONN|SOCKS5_REPLY_[13-6])$/, 'unsent', NO_TUNNEL],
  [/^UND_ERR_SOCKS5_/, 'permanent', REFUSED_TUNNEL],
  // The last two are Bun's.
  [/^(ECONNREFUSED|UND_ERR_CONNECT_TIMEOUT|ConnectionRefused|FailedToOpenSocket)$/, 'unsent', NO_CONNECTION],
  // axios gives its own timeout the code ECONNABORTED.
  [
    /^(E(SOCKET)?TIMEDOUT|ECONNABORTED|(Attempt|Idle)?Timeout(Error)?|DeadlineError)$|_TIMEOUT$/,
    'transient',
    TIMEOUT,
  ],
  [
    /^E(CONNRESET|PIPE|(HOST|NET)(UNREACH|DOWN)|NETRESET|ADDRNOTAVAIL)$|^ConnectionClosed$/,
    'transient',
    NETWORK,
  ],
  // The connection closed before the answer was whole.
  [/^UND_ERR_(SOCKET|INFO|RES_CONTENT_LENGTH)|_PREMATURE_CLOSE$|^HPE_INVALID_EOF/, 'transient', NETWORK],
  [/^ERR_HTTP2_(STREAM_(ERROR|CANCEL)|SESSION_ERROR|(GOAWAY|INVALID)_SESSION)$/, 'transient', NETWORK],
]

/** For runtimes that give no code. Only the deepest cause counts: Node says "fetch failed" for everything. */
const BY_MESSAGE: readonly Row[] = [
  // Deno
  [/peer certificate|corrupt message/, 'permanent', TLS],
  [/client error \(Connect\)/, 'unsent', NO_CONNECTION],
  [/^error (sending request|reading a body)|connection (closed|reset)/i, 'transient', NETWORK],
  // Chromium, Safari, Firefox, workerd, React Native and axios over XHR. None of them tells a refusal from a reset.
  [
    /^(failed to fetch|load failed|network ?(error|connection lost|request (failed|timed out)))/i,
    'transient',
    NETWORK,
  ],
  // A body that broke off. Early axios 1.x reports that as a size limit of -1.
  [
    /^(fetch failed|terminated|socket hang up)$|stream has been aborted|size of -1 exceeded/,
    'transient',
    NETWORK,
  ],
  // The same from undici 7 and 8, whose parser errors have no code, and from happy-dom, socks and Elasticsearch.
  [
    /\(Invalid EOF state\)$|^(Premature close|Socket closed$|Client network socket disconnected|other side closed|Connect Timeout Error)/,
    'transient',
    NETWORK,
  ],
]

/** The system calls that come before there is a connection to write to. */
const CONNECTING = /^(connect|bind|getaddrinfo|query[A-Z]\w*)$/
/** Passing only in those calls: the machine is short of descriptors, memory or ports, or a socket file is not there yet. */
const SHORTAGE: Row = [/^E([MN]FILE|NOBUFS|NOMEM|AGAIN|BUSY|ADDRINUSE|NOENT)$/, 'unsent', NO_CONNECTION]

/** What happy-dom and node-fetch put before the message of the error that they replace. */
const WRAPPING =
  /^Failed to execute "fetch\(\)" on "Window" with URL "\S*": |^request to \S+ failed, reason: /

/** The socks package throws only while it sets up a tunnel, and attaches what it was asked for. */
const isFromSocks = (error: unknown): boolean =>
  Boolean(field(field(field(error, 'options'), 'destination'), 'host'))

/**
 * RFC 9113, section 8.7: a stream that is refused, or lies beyond a GOAWAY, was not processed. undici 8 gives
 * just those streams this code. Releases up to early 6 gave it to any stream, and lack the symbol.
 */
function wasRefused(error: unknown): boolean {
  const message = field(error, 'message')
  if (typeof message !== 'string') return false
  const disowned =
    message.includes('"GOAWAY"') && field(error, Symbol.for('undici.error.UND_ERR_INFO')) === true
  return disowned || message.includes('NGHTTP2_REFUSED_STREAM')
}

interface Clues {
  codes: string[]
  messages: string[]
  /** It came before there was a connection to the server. */
  connecting: boolean
}

function cluesIn(causes: unknown[]): Clues {
  const all = (key: string): string[] =>
    causes.map((cause) => field(cause, key)).filter((text) => typeof text === 'string')
  const codes = [...all('code'), ...all('name')]
  const syscalls = all('syscall')
  const tunnelling = causes.some(isFromSocks)
  // Elasticsearch's client puts a `ConnectionError` in place of any error, a permanent one included.
  const keepsOnlyMessage = tunnelling || codes.includes('ConnectionError')
  const messages = all('message').map((text) => {
    const message = text.replace(WRAPPING, '')
    if (message === text && !keepsOnlyMessage) return text
    // These keep only the message of a system error: "connect ECONNREFUSED 127.0.0.1:80".
    const [, syscall = '', code = ''] = /^(\w+) (E[A-Z_]+)\b/.exec(message) ?? []
    syscalls.push(syscall)
    codes.push(code)
    // Node gives no message when each of a host's several addresses has failed.
    return message || 'Network error'
  })
  const connecting =
    tunnelling ||
    causes.some(failedToConnect) ||
    syscalls.some((name) => CONNECTING.test(name)) ||
    // Node's words for a connection that closed in its handshake, and for an HTTP/2 stream that never had one.
    messages.some((text) => /before secure TLS|^The pending stream has been canceled/.test(text))
  return { codes, messages, connecting }
}

const find = (rows: readonly Row[], texts: string[]): Row | undefined =>
  rows.find(([pattern]) => texts.some((text) => pattern.test(text)))

export function assessError(error: unknown): Assessment {
  const causes = causesOf(error)
  const { codes, messages, connecting } = cluesIn(causes)
  const [, kind = 'permanent', finding = 'not a network fault'] =
    find(BY_DETAIL, messages) ??
    find(connecting ? [...BY_CODE, SHORTAGE] : BY_CODE, codes) ??
    find(BY_MESSAGE, messages.slice(-1)) ??
    []
  // These faults also occur on an open connection, so something else has to show that the server did not act.
  if (kind === 'transient') {
    if (causes.some(wasRefused))
      return { transient: true, untouched: true, finding: 'the server refused the stream' }
    if (connecting) return { transient: true, untouched: true, finding: NO_CONNECTION }
  }
  return { transient: kind !== 'permanent', untouched: kind === 'unsent', finding }
}
