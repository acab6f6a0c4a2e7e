import { Cluster, Redis } from 'ioredis'
import { createClient, createClientPool, createCluster, createSentinel } from 'redis'

const host = '127.0.0.1'
const ignore = () => {}

/** A client with its library's default settings, as a user would pass it. */
export async function connect(library: string, port: number, cluster = false, options = {}) {
  if (library.startsWith('ioredis')) {
    const place =
      library === 'ioredis sentinel' ? { name: 'main', sentinels: [{ host, port }] } : { host, port }
    const client = cluster
      ? new Cluster([{ host, port }], { redisOptions: options })
      : new Redis({ ...place, ...options })
    client.on('error', ignore)
    return { client, end: () => client.disconnect() }
  }
  const url = `redis://${host}:${port}`
  const client = {
    'node-redis': () =>
      cluster
        ? createCluster({ rootNodes: [{ url }], defaults: options })
        : createClient({ url, ...options }),
    'node-redis pool': () => createClientPool({ url, ...options }),
    'node-redis sentinel': () => createSentinel({ name: 'main', sentinelRootNodes: [{ host, port }] }),
  }[library]()
  client.on('error', ignore)
  await client.connect()
  return { client, end: () => client.isOpen && client.destroy() }
}
