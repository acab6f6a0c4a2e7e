import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http'

/** What the server saw of one request. It is filled in as the request arrives. */
export interface Seen {
  readonly method: string
  /** With the query. */
  readonly path: string
  readonly headers: IncomingHttpHeaders
  /** Which connection carried it, from 1. */
  readonly socket: number
  /** The body so far, up to `KEPT_BYTES`. */
  readonly body: Buffer
  readonly text: string
  /** Bytes of body so far, kept or not. */
  size: number
  /** The body arrived to its end. */
  complete: boolean
  /** Bytes of an `endless` or `ranged` answer that the connection has taken. */
  written: number
  /** The answer is over: sent to its end, or its connection closed. */
  closed: boolean
}

/** One request, waiting for its answer. Under HTTP/2 the objects are those of Node's compatibility API. */
export interface Turn {
  readonly seen: Seen
  readonly request: IncomingMessage
  readonly response: ServerResponse
  /** Resolves when the body has arrived, or will never do so. */
  readonly read: Promise<void>
}

/** Deals with a request. It may hand the turn on by returning another step. */
// biome-ignore lint/suspicious/noConfusingVoidType: a fault that answers by itself returns nothing
export type Fault = (turn: Turn) => Step | void | Promise<Step | void>

/** A number answers with that status and the body `status <number>`. */
export type Step = number | Fault

const KEPT_BYTES = 32 * 2 ** 20

export function startTurn(request: IncomingMessage, response: ServerResponse, socket: number): Turn {
  const chunks: Buffer[] = []
  const seen: Seen = {
    method: request.method ?? '',
    path: request.url ?? '',
    headers: request.headers,
    socket,
    get body() {
      return Buffer.concat(chunks)
    },
    get text() {
      return this.body.toString()
    },
    size: 0,
    complete: false,
    written: 0,
    closed: false,
  }
  request.on('data', (chunk: Buffer) => {
    if (seen.size < KEPT_BYTES) chunks.push(chunk)
    seen.size += chunk.length
  })
  response.on('close', () => {
    seen.closed = true
  })
  const read = new Promise<void>((resolve) => {
    request.on('end', () => {
      seen.complete = !request.aborted
      resolve()
    })
    request.on('error', () => resolve()).on('close', resolve)
  })
  return { seen, request, response, read }
}

export async function play(first: Step, turn: Turn): Promise<void> {
  let step: Awaited<ReturnType<Fault>> = first
  while (typeof step === 'function') step = await step(turn)
  if (typeof step !== 'number') return
  await turn.read
  turn.response.statusCode = step
  turn.response.end(`status ${step}`)
}

/** Writes a chunk and resolves when the connection has taken it, so that a slow reader holds the writer. */
export function write({ response, seen }: Turn, chunk: Uint8Array | string): Promise<void> {
  return new Promise((resolve) => {
    if (seen.closed) return resolve()
    const finish = () => {
      response.off('close', finish)
      resolve()
    }
    response.on('close', finish)
    response.write(chunk, (error) => {
      if (error) return
      seen.written += chunk.length
      finish()
    })
  })
}
