import { compareFetch } from './fetch-scenarios.ts'

compareFetch({
  fetch,
  Request,
  Headers,
  FormData,
  Blob,
  sources: ['a web stream', 'a Node stream', 'an iterable'],
  closesOtherwise: /is aborted|Node stream that was aborted|was aborted before, in a Request/,
  except: [[/^a stream with no duplex/, 'Mulligan sends it, as programs count on']],
})
