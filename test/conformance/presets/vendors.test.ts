import { describe, expect, test } from 'vitest'
import { forEachClient } from '../clients.ts'
import { recordWaits } from '../harness/clock.ts'
import { serve } from '../harness/serve.ts'
import * as clouds from '../vendors/clouds.ts'
import * as github from '../vendors/github.ts'
import * as models from '../vendors/models.ts'
import { callOf, stepOf } from '../vendors/row.ts'
import * as services from '../vendors/services.ts'
import * as withoutPreset from '../vendors/without-preset.ts'

const VENDORS = [github, models, clouds, services, withoutPreset].flatMap((each) => Object.values(each))
const BACKOFF = 7
const LONGEST_WAIT = 60_000

forEachClient(({ connect, needs }) => {
  describe.each(VENDORS)('$name', ({ preset, rows }) => {
    for (const row of rows) {
      const { should } = row
      const outcome = { retry: 'retries', stop: 'does not retry' }[should] ?? `waits ${should} ms`

      test(`${outcome} after ${row.name}`, async () => {
        // A query is known by its text.
        if (/to a query|query that went wrong/.test(row.name) && row.sends?.body) needs('ownBody')
        const { path, ...call } = callOf(row)
        async function run(options = {}) {
          const server = await serve([stepOf(row), 201])
          const { waits, sleep } = recordWaits()
          const client = connect({ preset, delay: BACKOFF, sleep, random: () => 0, ...options })
          const { status, text } = await client.send(new URL(path, server.url).href, call)
          return {
            status,
            text,
            waits,
            reasons: client.reasons,
            sent: server.requests.map(({ text }) => text),
          }
        }

        let result = await run()
        if (Number(should) > LONGEST_WAIT) {
          expect(result).toMatchObject({ status: row.status, reasons: ['wait-too-long'] })
          result = await run({ retryAfter: { max: '2h' }, maxElapsed: '2h' })
        }
        const body = call.body ?? ''
        if (should === 'stop') {
          const text = typeof row.body === 'string' ? row.body : (JSON.stringify(row.body) ?? '')
          expect(result).toMatchObject({ status: row.status, text, sent: [body] })
        } else {
          const waits = [should === 'retry' ? BACKOFF : should]
          expect(result).toMatchObject({ status: 201, waits, sent: [body, body] })
        }
      })
    }
  })
})
