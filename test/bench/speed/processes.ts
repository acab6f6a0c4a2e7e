import { type ChildProcess, fork, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'

/** The processors that this process may use, or none where processes cannot be pinned. */
function processors(): string[] {
  if (spawnSync('taskset', ['--version']).status !== 0) return []
  const [, list] = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'))
  return list.split(/[,-]/)
}

// Two virtual processors can differ in speed by twofold at the same moment, so all runners share one.
const cpus = processors()
export const PINNED = cpus.length > 1

export const reply = (child: ChildProcess) =>
  new Promise((resolve, reject) => {
    const died = () => reject(new Error(`A process died: ${child.spawnargs.join(' ')}`))
    child.once('exit', died).once('message', (message) => {
      child.off('exit', died)
      resolve(message)
    })
  })

function forkOn(cpu: string, file: string, args: string[]) {
  const options = PINNED
    ? { execPath: 'taskset', execArgv: ['-c', cpu, process.execPath, '--expose-gc'] }
    : { execArgv: ['--expose-gc'] }
  return fork(new URL(file, import.meta.url), args, options)
}

export async function start(args: string[]) {
  const child = forkOn(cpus.at(-1), 'runner.ts', args)
  await reply(child)
  return child
}

/** Runners that start later find its port in their environment. */
export async function startServer() {
  const child = forkOn(cpus[0], 'server.ts', [])
  process.env.BENCH_PORT = String(await reply(child))
  return child
}
