// Real rate-limiting middleware, each on a port of its own.
import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { pinned } from '../pinned.ts'

const load = pinned({
  express: '5.3.0',
  'express-rate-limit': '8.7.6',
  '@nestjs/common': '11.2.14',
  '@nestjs/core': '11.2.14',
  '@nestjs/platform-express': '11.2.14',
  '@nestjs/throttler': '6.8.0',
  'reflect-metadata': '0.2.2',
  rxjs: '7.8.2',
})
const { default: express } = await load('express')
const { rateLimit } = await load('express-rate-limit')
const { Controller, Get, Module } = await load('@nestjs/common')
const { APP_GUARD, NestFactory } = await load('@nestjs/core')
const { ThrottlerGuard, ThrottlerModule } = await load('@nestjs/throttler')

/** What both allow: 100 requests in 5 s. */
export const WINDOW = { limit: 100, interval: 5000 }

type Work<T> = (url: string) => Promise<T>

async function using<T>(server: Server, work: Work<T>): Promise<T> {
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening')
  try {
    return await work(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`)
  } finally {
    server.close()
    server.closeAllConnections()
  }
}

export const withServer = <T>(listener: RequestListener, work: Work<T>) => using(createServer(listener), work)

export function withExpress<T>(work: Work<T>) {
  const app = express().use(rateLimit({ limit: WINDOW.limit, windowMs: WINDOW.interval }))
  app.get('/', (_, response) => response.end('ok'))
  return withServer(app, work)
}

export async function withNest<T>(work: Work<T>) {
  class Items {
    list() {
      return 'ok'
    }
  }
  class App {}
  Get()(Items.prototype, 'list', Object.getOwnPropertyDescriptor(Items.prototype, 'list'))
  Controller()(Items)
  Module({
    imports: [ThrottlerModule.forRoot([{ limit: WINDOW.limit, ttl: WINDOW.interval }])],
    controllers: [Items],
    providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
  })(App)
  const app = await NestFactory.create(App, { logger: false })
  await app.init()
  return using(app.getHttpServer(), work).finally(() => app.close())
}
