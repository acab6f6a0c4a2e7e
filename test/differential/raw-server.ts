import { EventEmitter, once } from 'node:events'
import { type AddressInfo, createServer, type Socket } from 'node:net'
import { onTestFinished } from 'vitest'

/** One request, as it was on the wire. Text is latin1, so each character is one byte. */
export interface RawRequest {
  /** The request line and the headers, with their case and order. */
  head: string
  framing: 'none' | 'length' | 'chunked'
  /** Without the chunks' sizes, whose boundaries depend on timing. */
  body: string
  trailers: string
  /** False until the last byte is in, and for ever if the client breaks off. */
  complete: boolean
}

export interface Turn {
  socket: Socket
  request: RawRequest
  /** Resolves when the body has this many bytes, or has ended or broken off. */
  received(bytes?: number): Promise<void>
}

/** A status, sent after the whole request. Or a function, called as soon as the head is in. */
export type Step = number | ((turn: Turn) => unknown)

export const response = (status: number, body: string | Buffer = 'ok', headers = {}): Buffer => {
  const fields = Object.entries({ 'Content-Length': Buffer.byteLength(body), ...headers })
  const lines = fields.flatMap(([name, value]) => [value ?? []].flat().map((each) => `${name}: ${each}\r\n`))
  return Buffer.concat([Buffer.from(`HTTP/1.1 ${status} Status\r\n${lines.join('')}\r\n`), Buffer.from(body)])
}

/** Answers after the whole request. */
export const answer =
  (status: number, body?: string | Buffer, headers?: object): Step =>
  async ({ socket, request, received }) => {
    await received()
    const bytes = response(status, body, headers)
    const length = request.head.startsWith('HEAD') ? bytes.indexOf('\r\n\r\n') + 4 : bytes.length
    if (request.complete) socket.write(bytes.subarray(0, length))
  }

/** Resets the connection once this much of the body is in. */
export const resetAfter =
  (bytes?: number): Step =>
  async ({ socket, received }) => {
    await received(bytes)
    socket.resetAndDestroy()
  }

export const stall: Step = () => {}

/** Reads the requests of one connection. It yields whenever it needs more bytes. */
function* parse(input: { text: string }, begin: (request: RawRequest) => void) {
  function* until(mark: string) {
    while (!input.text.includes(mark)) yield
    const end = input.text.indexOf(mark) + mark.length
    const taken = input.text.slice(0, end)
    input.text = input.text.slice(end)
    return taken
  }
  function* copy(request: RawRequest, bytes: number) {
    for (let left = bytes; left > 0; ) {
      while (!input.text) yield
      const taken = input.text.slice(0, left)
      input.text = input.text.slice(left)
      request.body += taken
      left -= taken.length
    }
  }
  for (;;) {
    const head = yield* until('\r\n\r\n')
    const length = /^content-length: *(\d+)/im.exec(head)?.[1]
    const framing = /^transfer-encoding:.*chunked/im.test(head) ? 'chunked' : length ? 'length' : 'none'
    const request: RawRequest = { head, framing, body: '', trailers: '', complete: false }
    begin(request)
    if (framing === 'length') yield* copy(request, Number(length))
    while (framing === 'chunked') {
      const size = Number.parseInt(yield* until('\r\n'), 16)
      if (size) yield* copy(request, size)
      for (let line = yield* until('\r\n'); line !== '\r\n'; line = yield* until('\r\n'))
        request.trailers += line
      if (!size) break
    }
    request.complete = true
  }
}

export interface RawServer {
  url: string
  requests: RawRequest[]
  /** A request for this URL is not recorded, takes no step, and is answered only by `release`. */
  holdUrl: string
  held(): Promise<void>
  release(): void
  /** Resolves when the head of the request with this number, from 1, is in. */
  arrived(number?: number): Promise<void>
}

/** A server on plain TCP that takes one step for each request. The last step repeats. It closes with the test. */
export async function rawServer(script: Step | Step[] = 200): Promise<RawServer> {
  const steps = [script].flat()
  const requests: RawRequest[] = []
  const sockets: Socket[] = []
  const holding: Socket[] = []
  const changes = new EventEmitter().setMaxListeners(0)
  const when = async (isReady: () => boolean) => {
    while (!isReady()) await once(changes, 'change')
  }
  const listener = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket)
    const input = { text: '' }
    const parser = parse(input, (request) => {
      if (/^GET \S*\/hold-the-slot/.test(request.head)) return void holding.push(socket)
      const step = steps[Math.min(requests.length, steps.length - 1)]
      requests.push(request)
      const received = (bytes = Infinity) =>
        when(() => request.complete || socket.destroyed || request.body.length >= bytes)
      queueMicrotask(() => (typeof step === 'number' ? answer(step) : step)({ socket, request, received }))
    })
    socket.on('error', () => {}).on('close', () => changes.emit('change'))
    socket.on('data', (data) => {
      input.text += data.toString('latin1')
      parser.next()
      changes.emit('change')
    })
  }).listen(0, '127.0.0.1')
  await once(listener, 'listening')
  onTestFinished(() => {
    listener.close()
    for (const socket of sockets) socket.destroy()
  })
  const url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`
  return {
    url,
    requests,
    holdUrl: `${url}/hold-the-slot`,
    held: () => when(() => holding.length > 0),
    release: () => holding.shift()?.write(response(200)),
    arrived: (number = 1) => when(() => requests.length >= number),
  }
}
