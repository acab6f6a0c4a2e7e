import fetch, { Blob, FormData, Headers, Request } from 'node-fetch'
import { compareFetch } from './fetch-scenarios.ts'

compareFetch({
  fetch,
  Request,
  Headers,
  FormData,
  Blob,
  sources: ['a Node stream'],
  closesOnAbort: /was aborted before/,
  except: [
    [
      /^body as bytes .* in the init/,
      'it does not copy bytes, so it sends what the caller has made of them since',
    ],
    [/^signal as one that has fired.* a Request/, 'alone, it crashes the process'],
    [/^a null init/, 'alone, it throws'],
    [/^a web stream that is locked/, 'it sends the name of the class, and Mulligan takes the body for used'],
    [/gives (a number|an object)/, 'alone, it crashes the process'],
  ],
})
