import { either } from '../forms/form.ts'
import { type Fields, objectOf } from '../forms/objects.ts'
import { byteSize, flag, timeLimit } from '../forms/scalars.ts'
import { words } from '../forms/text.ts'

const idleTimeouts = objectOf({
  upload: { form: timeLimit, about: 'The longest that a request body may make no progress.' },
  response: { form: timeLimit, about: 'The longest silence while a response body is being read.' },
})

/** The bodies of requests and responses. */
export const BODIES: Fields = {
  replayLimit: {
    form: byteSize,
    about: 'How much of a streamed request is kept for a retry. Default: 8 MiB.',
  },
  waitFor: {
    form: words('headers', 'body', 'first-event'),
    about: 'When an attempt ends and its response is handed over. Default: headers.',
  },
  bufferLimit: { form: byteSize, about: 'The most of a response that is held. Default: 8 MiB.' },
  idleTimeout: {
    form: either(`${timeLimit.wanted}, or ${idleTimeouts.wanted}`, timeLimit, idleTimeouts),
    about: 'The longest that a body may make no progress. A duration alone is for the response.',
  },
  resume: { form: flag, about: 'Continues a GET body that broke off.' },
}
