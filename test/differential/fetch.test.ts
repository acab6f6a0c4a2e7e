import { compareFetch } from './fetch-scenarios.ts'

compareFetch({
  fetch,
  Request,
  Headers,
  FormData,
  Blob,
  sources: ['a web stream', 'a Node stream', 'an iterable'],
  closesOnAbort: /is aborted|Node stream that was aborted/,
  except: [],
})
