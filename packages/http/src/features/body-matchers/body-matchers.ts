import { duration, listOf, matches, type Parser, Place, type Test } from '@mulligan/core/internal'
import { type BodyParsers, type Probe, textTest } from '../../judgment/http-matcher.ts'
import { toHeaders } from '../../message/headers.ts'
import { type BodyText, type Preview, previewOf } from '../../message/preview.ts'
import { byteSize } from '../../pipeline/option-parsers.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { jsonTest } from './json-matcher.ts'

const bodyTest: Parser<(body: Preview) => Promise<unknown>> = (value, at) => {
  const holds = textTest(value, at) as (text: string, body: Omit<BodyText, 'text'>) => unknown
  return async (body) => {
    const start = await body.text()
    try {
      return start && (await holds(start.text, { complete: start.complete }))
    } catch (error) {
      if (start?.complete) throw error
      return false
    }
  }
}

/** A test or a list of them, of which any will do. */
function anyOf(
  one: Parser<(body: Preview) => unknown>,
  applies: (probe: Probe) => boolean,
): BodyParsers['body'] {
  return (value, at) => {
    const tests = listOf(one)(value, at) as Test<undefined>[]
    return async (probe) =>
      applies(probe) && matches(tests, previewOf(probe.received, probe.holding), undefined)
  }
}

/** A rule's `serverWait`, given as a function. */
const serverWait: BodyParsers['serverWait'] =
  (value) =>
  async ({ status, headers, received, holding }) => {
    const body = previewOf(received, holding)
    const parsed = await body?.json()
    const text = (await body?.text())?.text ?? ''
    const wait = await (value as (source: object) => unknown)({
      status,
      headers: toHeaders(headers),
      text,
      json: parsed ? parsed.value : undefined,
    })
    // It comes from the server, so, as with a header, a time that has passed is no wait and nonsense is no error.
    return typeof wait === 'number' && !Number.isNaN(wait) ? Math.max(wait, 0) : duration(wait, new Place(''))
  }

/** `body` and `json` in matchers, and a function as a rule's `serverWait`. */
export const bodyMatchers: Feature = {
  name: 'bodyMatchers',
  defaults: {},
  parsers: { bufferLimit: byteSize },
  bodyParsers: {
    body: anyOf(bodyTest, () => true),
    json: anyOf(jsonTest, ({ method }) => method !== 'HEAD'),
    serverWait,
  },
}
