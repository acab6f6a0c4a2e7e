import { describe, onTestFinished } from 'vitest'
import { nodeMajor, UNDICIS } from '../networks/clients.ts'
import { expectSame, OPTION_SETS, type Scenario, type Subject } from './compare.ts'

/** The run on Node 24 has every major with every set of options. */
const SAMPLE = { 6: ['a time limit', 'a body option'], 7: ['no option', 'a limit'], 8: ['no option'] }

/** Declares tests for each major of undici and each set of options. `same` compares a scenario with a bare Agent. */
export function forEachUndici(
  install: (agent, options) => unknown,
  declare: (context: { undici; major; options; same }) => void,
) {
  describe.each([...UNDICIS.keys()])('undici %i', (major) => {
    const undici = UNDICIS.get(major)
    const subject: Subject<unknown> = {
      connect(options) {
        const agent = new undici.Agent()
        onTestFinished(() => agent.destroy())
        return options ? install(agent, options) : agent
      },
      get: (dispatcher, url) => undici.request(url, { dispatcher } as never).then(({ body }) => body.text()),
    }
    describe.each(nodeMajor >= 24 ? Object.keys(OPTION_SETS) : SAMPLE[major])('with %s', (name) => {
      const options = OPTION_SETS[name]

      declare({
        undici,
        major,
        options,
        same: (scenario: Scenario<unknown>) => expectSame(subject, scenario, options),
      })
    })
  })
}
