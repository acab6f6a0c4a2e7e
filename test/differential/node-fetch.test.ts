import fetch, { Blob, FormData, Headers, Request } from 'node-fetch'
import { compareFetch } from './fetch-scenarios.ts'

compareFetch({
  fetch,
  Request,
  Headers,
  FormData,
  Blob,
  sources: ['a Node stream'],
  closesOtherwise: /was aborted before|(is aborted|meets a reset), in a Request/,
  except: [
    [
      /^body as bytes .* in the init/,
      'it does not copy bytes, so it sends what the caller has made of them since',
    ],
    [/^signal as one that has fired.* a Request/, 'alone, it crashes the process'],
    [/(fails|destroys), in a Request/, 'alone, it never settles'],
    [/^a null init/, 'alone, it throws'],
    [/^a web stream that is locked/, 'it sends the name of the class, and Mulligan takes the body for used'],
    [/gives (a number|an object)/, 'alone, it crashes the process'],
  ],
})
