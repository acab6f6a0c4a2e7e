import { startServer } from '../fault-server/index.ts'
import { BLANK_PAGE, launchChromium, pageScript } from './chromium.ts'
import { fromNpm, type Listening } from './from-npm.ts'
import type { Order, Report } from './inside/call.ts'
import { serveWorker } from './workerd.ts'

export interface Session {
  call(order: Order): Promise<Report>
  stop(): unknown
}

/** Starts a runtime, which may keep its files in `folder`. */
export type Start = (folder: string) => Promise<Session>

const LISTENER = "export * from './test/runtimes/inside/listener.ts'"
const WORKER = "export { default } from './test/runtimes/inside/worker.ts'"

function takingOrders({ url, stop }: Listening): Session {
  return {
    async call(order) {
      const init = { method: 'POST', body: JSON.stringify(order), headers: { connection: 'close' } }
      return (await fetch(url, init)).json()
    },
    stop,
  }
}

export const startBun: Start = (folder) =>
  fromNpm(folder, LISTENER, ['bun@1.5.0', 'main.mjs']).then(takingOrders)
export const startDeno: Start = (folder) =>
  fromNpm(folder, LISTENER, ['deno@2.9.6', 'run', '--allow-net=127.0.0.1', 'main.mjs']).then(takingOrders)
export const startWorkerd: Start = (folder) => serveWorker(folder, WORKER).then(takingOrders)

export const startChromium: Start = async () => {
  const content = await pageScript("import './test/runtimes/inside/page.ts'")
  const site = await startServer(BLANK_PAGE)
  const browser = await launchChromium()
  const page = await browser.newPage()
  await page.goto(site.url)
  await page.addScriptTag({ content })
  return {
    call: (order) => page.evaluate((given) => globalThis.call(given), order),
    stop: () => browser.close().finally(() => site.close()),
  }
}
