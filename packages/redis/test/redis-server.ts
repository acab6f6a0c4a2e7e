import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { type AddressInfo, connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

export async function untilListening(port: number, child: ChildProcess) {
  await once(child, 'spawn')
  while (child.exitCode === null) {
    const socket = connect(port, '127.0.0.1')
    const open = await once(socket, 'connect').catch(() => false)
    socket.destroy()
    if (open) return
    await sleep(20)
  }
  throw new Error(`${child.spawnfile} ended with code ${child.exitCode} before it listened`)
}

/** A real redis-server on a free loopback port, which keeps nothing across a restart. */
export async function startRedis(...flags: string[]) {
  const port = await freePort()
  let child: ChildProcess
  let folder: string
  const redis = {
    port,
    async start() {
      folder = mkdtempSync(join(tmpdir(), 'mulligan-redis-'))
      const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', folder, ...flags]
      // A sentinel needs a file in which to keep its state.
      const config = join(folder, 'redis.conf')
      writeFileSync(config, '')
      child = spawn('redis-server', [config, ...args], { stdio: 'ignore' })
      await untilListening(port, child)
    },
    async stop() {
      if (child.kill('SIGKILL')) await once(child, 'exit')
      rmSync(folder, { recursive: true, force: true })
    },
    /** The server keeps its connections and answers nothing, until the returned function is called. */
    freeze() {
      child.kill('SIGSTOP')
      return () => child.kill('SIGCONT')
    },
    /** Ends the server, and gives its port to `next`, as a managed Redis moves its address in a failover. */
    async handOver(next) {
      await redis.stop()
      await next.cli('config', 'set', 'port', `${port}`)
      ;({ child, folder } = next.process())
    },
    process: () => ({ child, folder }),
    async cli(...args: string[]) {
      return (await promisify(execFile)('redis-cli', ['-p', `${port}`, ...args])).stdout.trim()
    },
  }
  await redis.start()
  return redis
}

export type RedisServer = Awaited<ReturnType<typeof startRedis>>

/** A master, its replica, and a sentinel that knows them as `main`. */
export async function startSentinel() {
  const flags = ['--repl-diskless-sync-delay', '0']
  const master = await startRedis(...flags)
  const replica = await startRedis(...flags, '--replicaof', '127.0.0.1', `${master.port}`)
  while (!(await master.cli('info', 'replication')).includes('state=online')) await sleep(20)
  const sentinel = await startRedis('--sentinel', 'monitor', 'main', '127.0.0.1', `${master.port}`, '1')
  return {
    master,
    replica,
    sentinel,
    stop: () => Promise.all([sentinel, replica, master].map(({ stop }) => stop())),
  }
}

/** Three masters that share the slots. */
export async function startCluster() {
  const nodes: RedisServer[] = []
  for (let tries = 1; nodes.length < 3; tries++) {
    try {
      nodes.push(await startRedis('--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`))
    } catch (error) {
      // Another process can take a free port first.
      if (tries < 6) continue
      await Promise.all(nodes.map((node) => node.stop()))
      throw error
    }
  }
  await nodes[0].cli('--cluster', 'create', ...nodes.map(({ port }) => `127.0.0.1:${port}`), '--cluster-yes')
  for (const node of nodes) {
    while (!(await node.cli('cluster', 'info')).includes('cluster_state:ok')) await sleep(100)
  }
  return nodes
}
