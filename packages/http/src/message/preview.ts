import { monotonic } from '@mulligan/core/internal'
import { sourceOf } from './byte-source.ts'
import type { HeaderRecord, Reply } from './exchange.ts'
import { HeldBody } from './held-body.ts'
import { type Parsed, parseJson } from './parse-json.ts'
import type { Received } from './received.ts'
import { decoderFor } from './text-decoder.ts'

/** A `body` matcher sees this much of a body that the attempt has not waited for. */
const PEEK_BYTES = 64 * 1024
/** All the matchers of one response wait this long for its body, together. */
const PEEK_MS = 2000

export const EVENT_STREAM: RegExp = /^\s*text\/event-stream/i
/** Types that hold a series of documents, which may have no end. */
const SERIES = /^\s*multipart\/|event-?stream|ndjson|jsonl|json-seq|stream\+json/i

/** How much of a body may be held, and what the attempt has waited for. */
export interface Holding {
  bufferLimit: number
  waitFor?: 'headers' | 'body' | 'first-event' | ((event: never) => unknown) | undefined
}

export interface BodyText {
  readonly text: string
  /** The text is the whole body. */
  readonly complete: boolean
}

type Body = HeldBody | Uint8Array | string | undefined

/** Reads a body ahead, decoded, and takes nothing from the caller. */
export class Preview {
  /** `text` shows no more than this many bytes. */
  textLimit: number = Infinity
  readonly #open: () => Body
  readonly #reply: Reply
  readonly #headers: HeaderRecord
  readonly #holding: Holding
  #decoded: HeldBody | string | undefined
  #patientUntil: number | undefined
  #text: Promise<BodyText> | undefined
  #json: Promise<Parsed> | undefined

  constructor(open: () => Body, reply: Reply, headers: HeaderRecord, holding: Holding) {
    this.#open = open
    this.#reply = reply
    this.#headers = headers
    this.#holding = holding
  }

  /** The body without its `content-encoding`. A client that gives text has decoded it already. */
  get decoded(): HeldBody | string {
    this.#decoded ??= this.#decode(this.#open() ?? '')
    return this.#decoded
  }

  #decode(body: HeldBody | Uint8Array | string): HeldBody | string {
    if (typeof body === 'string') return body
    const held = body instanceof HeldBody ? body : new HeldBody(sourceOf([body]))
    const { decode } = this.#reply
    const encoding = this.#headers['content-encoding']
    const limit = Math.max(this.#holding.bufferLimit, PEEK_BYTES) + 1
    return encoding && decode ? new HeldBody(sourceOf(decode(held.ahead(limit), encoding, limit))) : held
  }

  get #live(): HeldBody | undefined {
    const body = this.#open()
    return body instanceof HeldBody ? body : undefined
  }

  /** Reads ahead to just past `limit`. What has all arrived is only decoded, which needs no patience. */
  async #fill(limit: number, isPatient = true): Promise<void> {
    const { decoded } = this
    if (typeof decoded === 'string') return
    this.#patientUntil ??= monotonic() + PEEK_MS
    if (this.#live?.ended !== false) await decoded.fill(limit + 1)
    else if (isPatient) await decoded.fillWithin(limit + 1, Math.max(this.#patientUntil - monotonic(), 0))
  }

  #isWhole(limit: number): boolean {
    const { decoded } = this
    if (typeof decoded === 'string') return decoded.length <= limit
    return decoded.ended && decoded.size <= limit && this.#live?.ended !== false && !this.#live?.failure
  }

  #start(limit: number): string {
    const { decoded } = this
    if (typeof decoded === 'string') return decoded.slice(0, limit)
    return decoderFor(/charset="?([\w-]+)/i.exec(this.#type)?.[1]).decode(decoded.start(limit))
  }

  get #type(): string {
    return this.#headers['content-type'] ?? ''
  }

  /** The start of the body. An event stream has none unless it was waited for: its first event must not be held up. */
  text(): Promise<BodyText> | undefined {
    const { waitFor = 'headers', bufferLimit } = this.#holding
    if (waitFor === 'headers' && EVENT_STREAM.test(this.#type)) return undefined
    const limit = waitFor === 'headers' ? PEEK_BYTES : Math.min(bufferLimit, this.textLimit)
    // After a first event, only a document is read on: a stream is handed over with what has come.
    const isDocument =
      this.#reply.status >= 400 || this.#headers['content-length'] || /json/i.test(this.#type)
    const isPatient =
      waitFor === 'headers' || waitFor === 'body' || Boolean(isDocument && !SERIES.test(this.#type))
    const wanted = waitFor === 'body' ? limit : Math.min(limit, PEEK_BYTES)
    this.#text ??= this.#fill(wanted, isPatient).then(() => ({
      text: this.#start(limit),
      complete: this.#isWhole(limit),
    }))
    return this.#text
  }

  /**
   * The parsed body, if it was seen whole. Unless `evenInvalid`, a body of
   * another type is read only if it opens as an object or an array, so that a download is not held up.
   */
  async json(evenInvalid?: boolean): Promise<Parsed> {
    const { bufferLimit } = this.#holding
    const isEmpty = [204, 205, 304].includes(this.#reply.status)
    if (isEmpty || SERIES.test(this.#type) || Number(this.#headers['content-length']) > bufferLimit) return
    if (!evenInvalid && !/json/i.test(this.#type)) {
      await this.#fill(0)
      if (/^\s*[^\s[{]/.test(this.#start(64))) return
    }
    this.#json ??= this.#fill(bufferLimit).then(() =>
      this.#isWhole(bufferLimit) ? parseJson(this.#start(bufferLimit)) : undefined,
    )
    return this.#json
  }
}

const previews = /* @__PURE__ */ new WeakMap<Received, Preview>()

/** The body as matchers see it, if there is a reply. It is opened only once they ask for it. */
export function previewOf(received: Received, holding: Holding): Preview | undefined {
  const { reply } = received.outcome
  if (reply && !previews.has(received))
    previews.set(
      received,
      new Preview(() => received.open() ?? received.whole, reply, received.headers, holding),
    )
  return previews.get(received)
}
