import axios from 'axios'
import { AttemptTimeoutError, createPolicy, historyOf, refreshAuth, retry } from 'mulligan'
import { installRetry } from 'mulligan/axios'
import { installRetry as installLite } from 'mulligan/axios/lite'
import { wrapFetch } from 'mulligan/fetch'
import { wrapFetch as wrapLite } from 'mulligan/fetch/lite'

export { AttemptTimeoutError, axios, createPolicy, installRetry, refreshAuth, retry }

function overFetch(options) {
  const send = options ? (global.LITE ? wrapLite : wrapFetch)(fetch, options) : fetch
  return async (url, { asRequest, ...init }) => {
    const response = await (asRequest ? send(new Request(url, init)) : send(url, init))
    return { subject: response, status: response.status, text: await response.text() }
  }
}

function overAxios(options) {
  const api = axios.create({ responseType: 'text' })
  const install = global.LITE ? installLite : installRetry
  if (options) install(api, options)
  return async (url, { body, ...config }) => {
    const subject = await api.request({ url, data: body, ...config }).catch((error) => {
      if (!error.response) throw error
      return error
    })
    const { status, data } = subject.response ?? subject
    return { subject, status, text: data }
  }
}

/** Gives a `send(url, init)` over the client that the test has named, which is bare if `options` is false. */
export function client(options = {}) {
  const send = (global.CLIENT === 'axios' ? overAxios : overFetch)(options && { delay: 1, ...options })
  return async (url, init = {}) => {
    const failure = (error) => ({ subject: error, name: error.name, message: error.message })
    const { subject, ...result } = await send(url, init).catch(failure)
    const history = historyOf(subject)
    return { ...result, attempts: history?.attempts.length, reason: history?.reason }
  }
}
