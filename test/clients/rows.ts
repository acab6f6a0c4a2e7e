import http, { type IncomingMessage } from 'node:http'
import { text } from 'node:stream/consumers'
import Anthropic from '@anthropic-ai/sdk'
import { Octokit } from '@octokit/core'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { type Policy, retryRequest } from 'mulligan/http'
import nodeFetch from 'node-fetch'
import OpenAI from 'openai'
import Stripe from 'stripe'
import { pinned } from '../bench/pinned.ts'

/** The latest majors that run on Node 20. */
export const load = pinned({
  '@ai-sdk/openai-compatible': '1.0.61',
  '@aws-sdk/client-dynamodb': '3.1189.0',
  '@elastic/elasticsearch': '8.19.2',
  '@slack/web-api': '8.8.0',
  '@tanstack/query-core': '5.108.9',
  ai: '5.0.299',
  bunyan: '2.0.5',
  gaxios: '7.3.1',
  got: '14.6.6',
  graphql: '16.15.0',
  'graphql-request': '7.4.0',
  ky: '1.14.3',
  'openapi-fetch': '0.17.0',
  pino: '10.4.0',
  superagent: '10.4.2',
  twilio: '6.3.1',
  winston: '3.19.0',
  zod: '4.6.7',
})

const { createOpenAICompatible } = await load('@ai-sdk/openai-compatible')
const { DynamoDBClient, PutItemCommand } = await load('@aws-sdk/client-dynamodb')
const { Client: Elasticsearch } = await load('@elastic/elasticsearch')
const { WebClient } = await load('@slack/web-api')
const { environmentManager, MutationObserver, QueryClient, QueryObserver } =
  await load('@tanstack/query-core')
const { generateText } = await load('ai')
const { Gaxios } = await load('gaxios')
const { default: got } = await load('got')
const { GraphQLClient } = await load('graphql-request')
const { default: ky } = await load('ky')
const { default: createOpenApiClient } = await load('openapi-fetch')
const { default: superagent } = await load('superagent')
const { default: twilio } = await load('twilio')

// On a server it would make no retries of its own.
environmentManager.setIsServer(() => false)

export type Method = 'GET' | 'POST'

/** A row of docs/clients.md. */
export interface Row {
  name: string
  /** Gives a function that makes one call, and rejects if it fails. */
  connect(url: string, policy: Policy): (method: Method) => Promise<unknown>
  /** Its reads are POSTs too. */
  onlyPosts?: boolean
  /** It gives each write an idempotency key. */
  keyed?: boolean
  /** Its error for a status holds neither the response nor its headers, so it has no history. */
  copiesResponse?: boolean
}

function orThrow<T>(ok: boolean, response: T): T {
  if (ok) return response
  throw Object.assign(new Error('Request failed'), { response })
}

const SID = `AC${'0'.repeat(32)}`
const question = { model: 'any', max_tokens: 1, messages: [{ role: 'user' as const, content: 'Hello?' }] }

const throughRetryRequest: Row[] = [
  {
    name: 'got',
    connect: (url, policy) => (method) =>
      retryRequest(
        { method, url, redirect: 'manual' },
        ({ url, headers, signal }) =>
          got(url, { method, headers, signal, followRedirect: false, retry: { limit: 0 } }),
        policy,
      ),
  },
  {
    name: 'superagent',
    connect: (url, policy) => (method) =>
      retryRequest(
        { method, url, redirect: 'manual' },
        ({ url, headers, signal }) => {
          const request = superagent(method, url).set(headers).redirects(0)
          signal.addEventListener('abort', () => void request.abort())
          return request
        },
        policy,
      ),
  },
  {
    name: 'node:http',
    connect: (url, policy) => async (method) => {
      const response = await retryRequest(
        { method, url, redirect: 'manual' },
        ({ url, headers, signal }) =>
          new Promise<IncomingMessage>((resolve, reject) => {
            http.request(url, { method, headers, signal }, resolve).on('error', reject).end()
          }),
        policy,
      )
      return text(orThrow(response.statusCode === 200, response))
    },
  },
  {
    name: 'Elasticsearch',
    connect(url, policy) {
      const client = new Elasticsearch({ node: url, maxRetries: 0 })
      return (method) =>
        retryRequest(
          { method, url, redirect: 'manual' },
          ({ headers, signal }) =>
            method === 'GET'
              ? client.get({ index: 'items', id: '1' }, { headers, signal, meta: true })
              : client.index({ index: 'items', document: {} }, { headers, signal, meta: true }),
          policy,
        )
    },
  },
  {
    name: 'AWS SDK',
    onlyPosts: true,
    connect(url, policy) {
      const credentials = { accessKeyId: 'id', secretAccessKey: 'secret' }
      const settings = { endpoint: url, region: 'us-east-1', defaultsMode: 'standard', credentials }
      const client = new DynamoDBClient({ ...settings, maxAttempts: 1 })
      const command = new PutItemCommand({ TableName: 'items', Item: { id: { S: '1' } } })
      return (method) =>
        retryRequest(
          { method, url, redirect: 'manual' },
          ({ signal }) => client.send(command, { abortSignal: signal }),
          policy,
        )
    },
  },
]

const throughAdapters: Row[] = [
  {
    name: 'OpenAI',
    onlyPosts: true,
    connect(baseURL, policy) {
      const client = new OpenAI({ baseURL, apiKey: 'key', fetch: wrapFetch(fetch, policy), maxRetries: 0 })
      return () => client.chat.completions.create(question)
    },
  },
  {
    name: 'Anthropic',
    onlyPosts: true,
    connect(baseURL, policy) {
      const settings = { baseURL, apiKey: 'key', authToken: null }
      const client = new Anthropic({ ...settings, fetch: wrapFetch(fetch, policy), maxRetries: 0 })
      return () => client.messages.create(question)
    },
  },
  {
    name: "Vercel's ai",
    onlyPosts: true,
    copiesResponse: true,
    connect(baseURL, policy) {
      const provider = createOpenAICompatible({ name: 'local', baseURL, fetch: wrapFetch(fetch, policy) })
      return () => generateText({ model: provider('any'), prompt: 'Hello?', maxRetries: 0 })
    },
  },
  {
    name: 'Stripe',
    keyed: true,
    copiesResponse: true,
    connect(url, policy) {
      const { customers } = new Stripe('key', {
        host: '127.0.0.1',
        port: new URL(url).port,
        protocol: 'http',
        httpClient: Stripe.createFetchHttpClient(wrapFetch(fetch, policy)),
        maxNetworkRetries: 0,
      })
      return (method) => (method === 'GET' ? customers.retrieve('1') : customers.create({ name: 'A' }))
    },
  },
  {
    name: 'Slack',
    onlyPosts: true,
    copiesResponse: true,
    connect(slackApiUrl, policy) {
      const client = new WebClient('token', {
        slackApiUrl,
        logLevel: 'error',
        fetch: wrapFetch(fetch, policy),
        retryConfig: { retries: 0 },
        rejectRateLimitedCalls: true,
      })
      return () => client.chat.postMessage({ channel: 'C1', text: 'Hello' })
    },
  },
  {
    name: 'Twilio',
    copiesResponse: true,
    connect(url, policy) {
      const httpClient = new twilio.RequestClient()
      installRetry(httpClient.axios, policy)
      const client = twilio(SID, 'token', { httpClient, env: {} })
      client.api.baseUrl = url
      return (method) =>
        method === 'GET' ? client.messages('SM1').fetch() : client.messages.create({ to: '+15005550006' })
    },
  },
  {
    name: 'gaxios',
    connect(url, policy) {
      const client = new Gaxios({ fetchImplementation: wrapFetch(fetch, policy), retry: false })
      return (method) => client.request({ url, method })
    },
  },
  {
    name: 'Octokit',
    copiesResponse: true,
    connect(baseUrl, policy) {
      const client = new Octokit({ baseUrl, request: { fetch: wrapFetch(fetch, policy) } })
      return (method) => client.request(`${method} /items`)
    },
  },
  {
    name: 'ky',
    connect(url, policy) {
      const client = ky.create({ fetch: wrapFetch(fetch, policy), retry: 0, timeout: false })
      return (method) => client(url, { method, ...(method === 'POST' && { json: { a: 1 } }) }).json()
    },
  },
  {
    name: 'node-fetch',
    connect(url, policy) {
      const send = wrapFetch(nodeFetch, policy)
      return async (method) => {
        const response = await send(url, { method, redirect: 'manual' })
        return orThrow(response.ok, response).json()
      }
    },
  },
  {
    name: 'openapi-fetch',
    connect(baseUrl, policy) {
      const client = createOpenApiClient({ baseUrl, fetch: wrapFetch(fetch, policy) })
      return async (method) => {
        const result = await client[method]('/items', method === 'POST' ? { body: { a: 1 } } : {})
        if (result.error) throw result
      }
    },
  },
  {
    name: 'graphql-request',
    onlyPosts: true,
    connect(url, policy) {
      const client = new GraphQLClient(url, { fetch: wrapFetch(fetch, policy) })
      return () => client.request('mutation { add }')
    },
  },
  {
    name: 'TanStack Query',
    connect(url, policy) {
      const send = wrapFetch(fetch, policy)
      return async (method) => {
        const client = new QueryClient({ defaultOptions: { queries: { retry: false } } })
        const call = () => send(url, { method }).then((response) => orThrow(response.ok, response).json())
        if (method === 'POST') return new MutationObserver(client, { mutationFn: call }).mutate()
        return new QueryObserver(client, { queryKey: ['items'], queryFn: call }).refetch({
          throwOnError: true,
        })
      }
    },
  },
]

export const rows: Row[] = [...throughAdapters, ...throughRetryRequest]
