import { AxiosHeaders, type AxiosRequestConfig } from 'axios'
import LegacyFormData from 'form-data'
import { type Case, compareAll, got } from './axios.fixture.ts'
import { nodeSource, webSource } from './sources.ts'

/** A PUT that is retried once. `change` is given the config right after the call was made with it. */
const sending = <Given extends object>(
  make: (url: string) => Given,
  change?: (config: Given) => unknown,
  only?: Case['only'],
): Case => ({
  only,
  retried: true,
  call(api, { url }) {
    const config = Object.assign({ url, method: 'PUT' }, make(url))
    return got(api.request(config as AxiosRequestConfig), () => change?.(config))
  },
})

class Query {
  user = 1
}

class Day {
  #day = 1
  next = () => this.#day++
  toString = () => `day ${this.#day}`
}

class Login {
  username = 'ann'
  password = 'sécret'
}

const bytes = () => Uint8Array.of(1, 2, 3, 4)
const untransformed = { transformRequest: [] }

function formOf(Form) {
  const form = new Form()
  form.append('name', 'é\n')
  form.append('file', Form === FormData ? new Blob(['abc'], { type: 'text/x' }) : Buffer.from('abc'), 'a.txt')
  return form
}

/** Bare axios is given the body as `data`. */
const made = (body: () => unknown, only?: Case['only']): Case => ({
  only,
  retried: true,
  call: (api, { url }) =>
    got(
      api.interceptors.request.handlers.length
        ? api.put(url, undefined, { mulligan: { body } })
        : api.put(url, body()),
    ),
})

compareAll({
  'a URL with dots, spaces, a query and a fragment': sending((url) => ({
    url: `${url}/a/../b c/é?x=%zz&y#f`,
  })),
  'a baseURL and a path': sending((url) => ({ baseURL: `${url}/v1//`, url: '/a' })),
  'a baseURL alone': sending((url) => ({ baseURL: `${url}/v1`, url: undefined })),
  'an absolute URL that may not replace baseURL': sending((url) => ({
    baseURL: url,
    allowAbsoluteUrls: false,
  })),
  'a URL object': sending(
    (url) => ({ url: new URL('/a', url) }),
    ({ url }) => Object.assign(url, { pathname: '/b' }),
  ),
  'a URL object beside a baseURL': sending((url) => ({ url: new URL('/a', url), baseURL: url })),
  'a URL object beside params': sending((url) => ({ url: new URL('/a', url), params: { a: 1 } })),
  'a URL object as baseURL': sending((url) => ({ url: '/a', baseURL: new URL(url) })),
  'a URL with userinfo': sending((url) => ({ url: url.replace('//', '//ann:p%40ss@') })),
  'a relative URL': sending(() => ({ url: '/a' })),
  'no URL': sending(() => ({ url: undefined })),
  'a number for a URL': sending(() => ({ url: 7 })),
  'a URL with a bad port': sending(() => ({ url: 'http://127.0.0.1:99999/' })),
  'an unknown protocol': sending((url) => ({ url: url.replace('http', 'gopher') })),
  'a data URL': sending(() => ({ url: 'data:text/plain,hello', method: 'GET' })),
  'a method in mixed case': sending(() => ({ method: 'dElEtE', data: 'x' })),
  'a HEAD': sending(() => ({ method: 'HEAD' })),
  'a GET with a body': sending(() => ({ method: 'GET', data: 'x' })),
  'a bad method': sending(() => ({ method: 'NO WAY' })),

  'nested params': sending(
    () => ({ params: { list: [{ id: 1 }], at: new Date(0), none: null } }),
    ({ params }) => [params.list[0].id++, params.at.setTime(1e12)],
  ),
  'URLSearchParams as params': sending(
    () => ({ params: new URLSearchParams('user=1&user=2') }),
    ({ params }) => params.set('user', '4'),
  ),
  'params of a class': sending(
    () => ({ params: new Query() }),
    ({ params }) => params.user++,
  ),
  'a param with private state': sending(
    () => ({ params: { day: new Day() } }),
    ({ params }) => params.day.next(),
  ),
  'a Map with a serializer of its own': sending(
    () => ({
      params: new Map([['a', '1']]),
      paramsSerializer: (map) => `${new URLSearchParams([...map])}#x`,
    }),
    ({ params }) => params.clear(),
  ),
  'params that hold themselves': sending(() => {
    const params = new Query()
    return { params: Object.assign(params, { list: [params] }) }
  }),
  'a serializer that throws': sending(() => ({
    params: new Query(),
    paramsSerializer: () => JSON.parse('{'),
  })),
  'text as params': sending(() => ({ params: 'a=1' })),

  'headers in their own case and order': sending(
    () => ({
      headers: { SOAPAction: 'a', 'x-lower': 1, 'X-List': ['a', 'b'], 'User-Agent': false, Accept: null },
    }),
    ({ headers }) => [headers['X-List'].push('c'), Object.assign(headers, { SOAPAction: 'b' })],
  ),
  AxiosHeaders: sending(
    () => ({ headers: new AxiosHeaders({ ETag: 'a', Host: 'other.test', Cookie: ['a=1', 'b=2'] }) }),
    ({ headers }) => headers.set('ETag', 'b'),
  ),
  'a Headers object': sending(() => ({ headers: new Headers({ 'X-A': '1' }) })),
  'headers by method': sending(() => ({ headers: { put: { 'X-A': '1' }, get: { 'X-B': '2' } } })),
  'a header with a bad name': sending(() => ({ headers: { 'a b': '1' } })),
  'a header with a line break, or beyond latin1': sending(() => ({
    headers: { 'X-A': 'a\r\nb', 'X-B': 'é€' },
  })),
  'framing by hand': sending(() => ({ data: 'abc', headers: { 'content-LENGTH': 3, Connection: 'close' } })),
  'auth of a class': sending(
    () => ({ auth: new Login(), headers: { Authorization: 'Bearer a' } }),
    ({ auth }) => Object.assign(auth, { username: 'bob' }),
  ),
  'what an interceptor shares between calls': {
    retried: true,
    call(api, { url }) {
      const shared = {
        params: { user: 1 },
        auth: { username: 'ann', password: '' },
        headers: new AxiosHeaders({ A: 1 }),
      }
      api.interceptors.request.use((config) => Object.assign(config, shared), null, { synchronous: true })
      return got(api.get(url), () => {
        shared.params.user++
        shared.auth.username = 'bob'
        shared.headers.set('A', 2)
      })
    },
  },

  'no body': sending(() => ({})),
  'an empty body': sending(() => ({ data: '' })),
  'null as a body': sending(() => ({ data: null, headers: { 'Content-Type': 'application/json' } })),
  'an object': sending(
    () => ({ data: { list: ['é'] } }),
    ({ data }) => data.list.pop(),
  ),
  URLSearchParams: sending(
    () => ({ data: new URLSearchParams('user=1') }),
    ({ data }) => data.set('user', '4'),
  ),
  'URLSearchParams past the transforms': sending(
    () => ({ data: new URLSearchParams('user=1'), ...untransformed }),
    ({ data }) => data.set('user', '4'),
  ),
  'a Buffer': sending(() => ({ data: Buffer.from('xabcx').subarray(1, 4) })),
  'a Buffer that is then refilled': sending(
    () => ({ data: Buffer.from('abc') }),
    ({ data }) => data.fill(0),
    // The http adapter sends what the Buffer holds a tick later.
    'fetch',
  ),
  'a Buffer that is refilled once the server has it': {
    retried: true,
    call(api, { url, server }) {
      const data = Buffer.from('abc')
      return got(api.put(url, data), () => server.arrived().then(() => data.fill(0)))
    },
  },
  'an ArrayBuffer': sending(
    () => ({ data: bytes().buffer }),
    ({ data }) => new Uint8Array(data).fill(0),
  ),
  'an ArrayBuffer that is then transferred': sending(
    () => ({ data: bytes().buffer }),
    ({ data }) => structuredClone(data, { transfer: [data] }),
  ),
  'an ArrayBuffer that was transferred': sending(() => {
    const data = bytes().buffer
    structuredClone(data, { transfer: [data] })
    return { data }
  }),
  'a typed array': sending(
    () => ({ data: bytes().subarray(1) }),
    ({ data }) => data.fill(0),
  ),
  'a DataView past the transforms': sending(
    () => ({ data: new DataView(bytes().buffer, 1), ...untransformed }),
    ({ data }) => data.setInt8(0, 9),
  ),
  'a Blob': sending(() => ({ data: new Blob(['abc'], { type: 'text/x' }) })),
  FormData: sending(
    () => ({ data: formOf(FormData), headers: { 'Content-Type': 'multipart/form-data' } }),
    ({ data }) => data.set('name', 'other'),
  ),
  'a form of the form-data package': sending(() => ({ data: formOf(LegacyFormData) }), undefined, 'http'),
  'an object as a multipart form': sending(
    () => ({ data: { list: ['é'] }, headers: { 'Content-Type': 'multipart/form-data' } }),
    ({ data }) => data.list.pop(),
    'http',
  ),
  'a body under onUploadProgress': sending(() => ({ data: 'abc', onUploadProgress() {} })),
  'a body over maxBodyLength': sending(() => ({ data: 'abc', maxBodyLength: 2 })),
  'a number as a body': sending(() => ({ data: 7 })),
  'an object past the transforms': sending(() => ({ data: {}, ...untransformed })),
  'an object from the body option': made(() => ({ a: 'é' })),
  'a Blob from the body option': made(() => new Blob(['abc'], { type: 'text/x' })),
  'a stream from the body option': made(() => nodeSource(['a', 'bc']).body),
  'a web stream from the body option': made(() => webSource([bytes()]).body),
  'a form from the body option': made(() => formOf(LegacyFormData), 'http'),
  'a timeout that is no number': sending(() => ({ timeout: 'soon' }), undefined, 'http'),
  'an unknown adapter': sending(() => ({ adapter: 'pigeon' })),
})
