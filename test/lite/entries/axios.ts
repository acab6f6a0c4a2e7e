import * as lite from 'mulligan/axios/lite'
import { asPolicy } from './http.ts'

export const installRetry = (instance, policy) => lite.installRetry(instance, asPolicy(policy))
