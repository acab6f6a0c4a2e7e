import axios from 'axios'
import { installRetry } from 'mulligan/axios/lite'
import { breaker, budget, rateLimit } from 'mulligan/features'
import { wrapFetch } from 'mulligan/fetch/lite'
import { createPolicy } from 'mulligan/http'

wrapFetch(fetch)
wrapFetch(fetch, { tries: 4, idempotent: true, hosts: { 'api.example': { deadline: '5s' } } })
wrapFetch(fetch, { use: [budget, breaker], breaker: true, priority: 1 })
wrapFetch(fetch, createPolicy({ breaker: true }))
installRetry(axios, { use: [rateLimit], hosts: { 'api.example': { rateLimit: '5/s' } } })

// @ts-expect-error: no feature is in use
wrapFetch(fetch, { breaker: true })
// @ts-expect-error: another feature is in use
wrapFetch(fetch, { use: [budget], breaker: true })
// @ts-expect-error: under a pattern too
installRetry(axios, { use: [budget], hosts: { 'api.example': { rateLimit: '5/s' } } })
// @ts-expect-error: a name is not a feature
installRetry(axios, { use: ['budget'] })
