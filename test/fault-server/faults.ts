import type { OutgoingHttpHeaders } from 'node:http'
import { constants, type Http2ServerRequest } from 'node:http2'
import { setTimeout as pause, setImmediate as yieldTurn } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { type Fault, type Step, type Turn, write } from './turn.ts'

type Body = string | Uint8Array

function send({ response }: Turn, status: number, body: Body, headers: OutgoingHttpHeaders): void {
  response.writeHead(status, { 'content-length': Buffer.byteLength(body), ...headers })
  response.end(body)
}

/** Reads the whole request, then answers. A header given as a list is sent once for each value. */
export function answer(status: number, body: Body = '', headers: OutgoingHttpHeaders = {}): Fault {
  return async (turn) => {
    await turn.read
    send(turn, status, body, headers)
  }
}

export function gzipped(status: number, body: Body = '', headers: OutgoingHttpHeaders = {}): Fault {
  return answer(status, gzipSync(body), { 'content-encoding': 'gzip', ...headers })
}

export function json(status: number, value: unknown, headers: OutgoingHttpHeaders = {}): Fault {
  return answer(status, JSON.stringify(value), { 'content-type': 'application/json', ...headers })
}

export function redirect(status: number, location: string): Fault {
  return answer(status, '', { location })
}

/** Answers as soon as the headers are in, while the upload is still running. */
export function early(status: number, body: Body = '', headers: OutgoingHttpHeaders = {}): Fault {
  return (turn) => send(turn, status, body, headers)
}

/** Reads the whole request, then resets the connection (TCP RST). Not for TLS. */
export const reset: Fault = async ({ read, request }) => {
  await read
  if (!request.socket.destroyed) request.socket.resetAndDestroy()
}

/** Reads the whole request, then closes the connection in good order (FIN) with no answer. */
export const hangUp: Fault = async ({ read, request }) => {
  await read
  request.socket.end()
}

/** Never answers. */
export const stall: Fault = () => {}

/** Reads no more of the request than the buffers on its way hold, and never answers. */
export const stallUpload: Fault = ({ request }) => void request.pause()

/** A step that stalls the upload, and its turn, for the test to go on with. */
export function heldUpload(): { step: Fault; turn: Promise<Turn> } {
  let step: Fault = stall
  const turn = new Promise<Turn>((resolve) => {
    step = (given) => {
      stallUpload(given)
      resolve(given)
    }
  })
  return { step, turn }
}

/** Reads `bytes` more of a request that `stallUpload` has paused, or the rest if that is less. */
export function readMore({ request, seen, read }: Turn, bytes: number): Promise<void> {
  const goal = seen.size + bytes
  return new Promise((resolve) => {
    const onData = () => {
      if (seen.size < goal) return
      request.off('data', onData).pause()
      resolve()
    }
    request.on('data', onData).resume()
    read.then(resolve)
  })
}

/** Sends the headers and the start of a body, and then nothing more. */
export function stallBody(status: number, start: Body = '', headers: OutgoingHttpHeaders = {}): Fault {
  return async (turn) => {
    await turn.read
    turn.response.writeHead(status, headers).flushHeaders()
    if (start.length > 0) await write(turn, start)
  }
}

/** Promises all of `body`, sends its first `at` bytes and closes the connection. */
export function cut(status: number, body: Body, at: number, headers: OutgoingHttpHeaders = {}): Fault {
  const bytes = Buffer.from(body)
  return async (turn) => {
    await stallBody(status, bytes.subarray(0, at), { 'content-length': bytes.length, ...headers })(turn)
    turn.request.socket.end()
  }
}

/** Sends a body for as long as the client takes it. */
export function endless(status: number, headers: OutgoingHttpHeaders = {}): Fault {
  const chunk = Buffer.alloc(64 * 1024, 'x')
  return async (turn) => {
    await turn.read
    turn.response.writeHead(status, headers)
    while (!turn.seen.closed) {
      await write(turn, chunk)
      await yieldTurn()
    }
  }
}

/** Takes the step after some milliseconds, or once a promise has resolved. */
export function after(wait: number | Promise<unknown>, step: Step): Fault {
  return async () => {
    await (typeof wait === 'number' ? pause(wait, undefined, { ref: false }) : wait)
    return step
  }
}

const streamOf = ({ request }: Turn) => (request as unknown as Http2ServerRequest).stream

/** HTTP/2: refuses the stream, which tells the client that nothing was processed (RFC 9113, 8.7). */
export const refuseStream: Fault = (turn) => streamOf(turn).close(constants.NGHTTP2_REFUSED_STREAM)

/** HTTP/2: sends GOAWAY with this stream as the last that will be processed, and answers it with 200. */
export const windDown: Fault = (turn) => {
  const { session, id } = streamOf(turn)
  if (session && !session.destroyed) session.goaway(constants.NGHTTP2_NO_ERROR, id)
  return 200
}

function dropSession(code: number): Fault {
  return (turn) => {
    const { session, id } = streamOf(turn)
    if (!session || session.destroyed) return
    session.goaway(code, id)
    setImmediate(() => session.destroy())
  }
}

/** HTTP/2: sends GOAWAY with an error, this stream being the last that may have been processed, and hangs up. */
export const goAway: Fault = dropSession(constants.NGHTTP2_INTERNAL_ERROR)

/** The same with no error code, so that Node closes the client's streams without an error event. */
export const goAwaySilently: Fault = dropSession(constants.NGHTTP2_NO_ERROR)
