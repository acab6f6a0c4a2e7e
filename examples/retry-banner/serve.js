// Serves the page, the built package, and an API that fails two requests in three.
// Run: npm run build && node examples/retry-banner/serve.js
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'

function fileFor(path) {
  if (path === '/') return './index.html'
  if (path === '/banner.js') return './banner.js'
  return /^\/dist\/browser\/([\w-]+\/)*[\w-]+\.mjs$/.test(path) ? `../..${path}` : undefined
}

let calls = 0

const server = createServer(async ({ url }, response) => {
  if (url === '/api/greeting')
    return ++calls % 3 ? response.writeHead(503).end('Busy') : response.end('Hello')
  const file = fileFor(url)
  const content = file && (await readFile(new URL(file, import.meta.url)).catch(() => undefined))
  if (!content) return response.writeHead(404).end()
  response.writeHead(200, { 'content-type': url === '/' ? 'text/html' : 'text/javascript' }).end(content)
})

server.listen(0, '127.0.0.1', () => console.log(`Open http://127.0.0.1:${server.address().port}`))
