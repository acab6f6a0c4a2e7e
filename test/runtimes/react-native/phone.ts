import { createContext, runInContext, Script } from 'node:vm'
import { nativeModules } from './native-modules.ts'

/** What V8 has and Hermes, in the releases that are tested, may lack. */
const NOT_IN_HERMES = [
  'Atomics',
  'FinalizationRegistry',
  'Iterator',
  'SharedArrayBuffer',
  'WebAssembly',
  'Array.fromAsync',
  'Array.prototype.toSorted',
  'Map.groupBy',
  'Object.groupBy',
  'Promise.withResolvers',
]

/** Starts the bundle in a context that has the language, what the native side installs, and `extra`. */
export function startPhone(bundle: string, extra: object = {}) {
  const timers = new Map<number, NodeJS.Timeout>()
  let latest = 0
  const modules = nativeModules((event, args) => context.__rctDeviceEventEmitter.emit(event, args))
  const context = createContext({
    RN$Bridgeless: true,
    nativeModuleProxy: modules,
    console: { ...console },
    performance: { now: () => performance.now() },
    TextEncoder,
    atob,
    btoa,
    setTimeout(fire: () => void, ms: number) {
      timers.set(++latest, setTimeout(fire, ms))
      return latest
    },
    clearTimeout: (id: number) => clearTimeout(timers.get(id)),
    ...extra,
  })
  runInContext(NOT_IN_HERMES.map((name) => `delete globalThis.${name}`).join('\n'), context)
  new Script(bundle, { filename: 'bundle.js' }).runInContext(context)
  return {
    /** Runs a function, which must close over nothing, inside. It is given the app's libraries and `values`. */
    async run(script: (given) => unknown, values: object = {}) {
      const source = `(async () => JSON.stringify(await (${script})({ ...app, ...${JSON.stringify(values)} })))()`
      return JSON.parse((await runInContext(source, context)) ?? 'null')
    },
    stop: () => timers.forEach(clearTimeout),
  }
}
