import { type Browser, chromium, type Page } from 'playwright-core'
import { beforeAll, onTestFinished } from 'vitest'
import { answer } from '../fault-server/index.ts'
import { bundle } from '../packaging/size.ts'
import { root, run } from '../packaging/workspace.ts'

const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

export const BLANK_PAGE = answer(200, '<!doctype html>', { 'content-type': 'text/html' })

export async function launchChromium(): Promise<Browser> {
  const executablePath = await run(root, ['sh', '-c', 'command -v chromium']).catch(() => {
    throw new Error('chromium is not on the PATH. On Debian: apt-get install chromium')
  })
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS })
}

/** Runs Chromium for the tests of one suite, and gives a function that opens a page for the running test. */
export function useChromium(): () => Promise<Page> {
  let browser: Browser
  beforeAll(async () => {
    browser = await launchChromium()
    return () => browser.close()
  }, 120_000)
  return async () => {
    // The fault server signs its own certificate.
    const page = await browser.newPage({ ignoreHTTPSErrors: true })
    onTestFinished(() => page.close(), 60_000)
    return page
  }
}

/** A classic script made of `code`, the built package and axios. */
export async function pageScript(code: string): Promise<string> {
  const { text } = await bundle(code, {
    minify: false,
    format: 'iife',
    external: [],
    ignoreAnnotations: true,
  })
  return text
}
