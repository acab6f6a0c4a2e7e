import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { freePort, untilListening } from '../../../packages/redis/test/redis-server.ts'

/** 50 requests a second, with a burst of 20. */
export const LIMIT_REQ = 'limit_req zone=rate burst=20 nodelay; empty_gif;'

/** 8 requests at once to an upstream server. */
export const limitConn = (upstream: string) => `limit_conn slots 8; proxy_pass ${upstream};`

const config = (port: number, location: string) => `daemon off;
pid nginx.pid;
events { worker_connections 4096; }
http {
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`).join(' ')}
  access_log off;
  limit_req_zone $binary_remote_addr zone=rate:1m rate=50r/s;
  limit_conn_zone $binary_remote_addr zone=slots:1m;
  limit_req_status 429;
  limit_conn_status 429;
  server {
    listen 127.0.0.1:${port} backlog=4096;
    location / { ${location} }
  }
}`

/** Runs `work` against a fresh nginx. `restart` stops it, and starts it again after so many milliseconds. */
export async function withNginx<T>(
  location: string,
  work: (url: string, restart: (after: number) => Promise<void>) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'mulligan-nginx-'))
  const port = await freePort()
  writeFileSync(join(folder, 'nginx.conf'), config(port, location))
  let nginx: ChildProcess
  const start = () => {
    nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], {
      env: { PATH: `${process.env.PATH}${delimiter}/usr/sbin` },
      stdio: 'inherit',
    })
    return untilListening(port, nginx)
  }
  const stop = async () => nginx.kill() && once(nginx, 'exit')
  try {
    await start()
    return await work(`http://127.0.0.1:${port}/`, async (after) => {
      await stop()
      await sleep(after)
      await start()
    })
  } finally {
    await stop()
    rmSync(folder, { recursive: true })
  }
}
