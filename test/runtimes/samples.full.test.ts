// The samples of docs/browsers.md that need no bundler of their own.
import { expect, onTestFinished, test } from 'vitest'
import { serve } from '../conformance/harness/serve.ts'
import { read, root, scratch } from '../packaging/workspace.ts'
import { sample, startApp } from '../stacks/project.ts'
import { useChromium } from './chromium.ts'
import { serveWorker } from './workerd.ts'

const newPage = useChromium()

test('the example page shows a banner while a call is retried, whose button ends the wait', async () => {
  expect(sample('banner.js', 'browsers.md')).toBe(read('examples/retry-banner/banner.js'))
  const app = await startApp(root, ['examples/retry-banner/serve.js'], {})
  onTestFinished(app.stop)
  const page = await newPage()
  // With the clock stopped, only the button can end a wait.
  await page.clock.install({ time: 0 })
  await page.clock.pauseAt(3_600_000)
  await page.goto(app.url)
  const banner = page.locator('#banner')
  expect(await banner.isVisible()).toBe(false)

  await page.getByText('Load a greeting').click()
  await banner.waitFor()
  const output = page.locator('output')
  expect(await output.textContent()).toBe('Loading')
  const click = async () => {
    await banner.locator('button').dispatchEvent('click')
    await page.clock.runFor(1)
    return output.textContent()
  }
  await expect.poll(click, { timeout: 60_000, interval: 100 }).toBe('Hello')
  expect(await banner.isVisible()).toBe(false)
}, 120_000)

test('the Worker retries a 503', async () => {
  const { url, requests } = await serve([503, 200])
  const code = sample('worker.js', 'browsers.md').replace('https://api.example', url)
  const worker = await serveWorker(scratch(onTestFinished), code)
  onTestFinished(() => void worker.stop())
  expect(await (await fetch(`${worker.url}/todos`)).text()).toBe('status 200')
  expect(requests.map(({ path }) => path)).toEqual(['/todos', '/todos'])
}, 300_000)
