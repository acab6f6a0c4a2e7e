import * as lite from 'mulligan/fetch/lite'
import { asPolicy } from './http.ts'

export const wrapFetch = (fetch, policy) => lite.wrapFetch(fetch, asPolicy(policy))
export const installGlobalFetch = (policy) => lite.installGlobalFetch(asPolicy(policy))
