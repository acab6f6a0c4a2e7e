import { spawn } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { bundle } from '../packaging/size.ts'
import { cleanEnv } from '../packaging/workspace.ts'

export interface Listening {
  url: string
  stop(): unknown
}

/** Starts a runtime from npm, which runs `entry` as `main.mjs` and prints the port on which it listens. */
export async function fromNpm(folder: string, entry: string, command: string[]): Promise<Listening> {
  const { text } = await bundle(entry, { minify: false })
  writeFileSync(join(folder, 'main.mjs'), text)
  // In a group of its own, because npx starts the runtime through a shell.
  const child = spawn('npx', ['-y', ...command], {
    cwd: folder,
    env: { ...cleanEnv, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' },
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  for await (const line of createInterface(child.stdout)) {
    const url = `http://127.0.0.1:${JSON.parse(line).port}`
    return { url, stop: () => process.kill(-(child.pid as number), 'SIGKILL') }
  }
  throw new Error(`${command[0]} ended before it listened`)
}
