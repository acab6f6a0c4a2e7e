import axios, { type AxiosInstance, type AxiosResponse } from 'axios'
import { installRetry } from 'mulligan/axios'
import { describe, test } from 'vitest'
import { expectSame, forEachOptionSet, type Scenario, type Subject, traitsOf } from './compare.ts'

export type Adapter = 'http' | 'fetch'
export type Case = Scenario<AxiosInstance> & { only?: Adapter }

export const subjectOf = (adapter: Adapter): Subject<AxiosInstance> => ({
  connect(options) {
    const api = axios.create({ adapter, proxy: false })
    if (options) installRetry(api, options)
    return api
  },
  get: (api, url) => api.get(url),
})

const viewOf = ({ status, statusText, headers, data }: AxiosResponse) => ({
  status,
  statusText,
  headers: { ...headers },
  data,
})

/** What the caller gets, as plain data. `change` runs right after the call was made. */
export function got(call: Promise<AxiosResponse>, change?: () => unknown): Promise<unknown> {
  change?.()
  return call.then(viewOf, (error) => ({
    error: traitsOf(error),
    isCancel: axios.isCancel(error),
    hasConfig: !!error?.config,
    hasRequest: !!error?.request,
    response: error?.response && viewOf(error.response),
  }))
}

/** Compares each case with bare axios, on both adapters and under every set of options. */
export function compareAll(cases: Record<string, Case>): void {
  describe.each<Adapter>(['http', 'fetch'])('the %s adapter', (adapter) => {
    forEachOptionSet((options) => {
      for (const [name, scenario] of Object.entries(cases))
        if ((scenario.only ?? adapter) === adapter)
          test(name, () => expectSame(subjectOf(adapter), scenario, options))
    })
  })
}
