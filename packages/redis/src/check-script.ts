import { rawScript, type Script } from './scripts.ts'

/** Every command that a script calls. A write is first, as Redis lets a script that has written go on when memory is full. */
const CALLS = `{
  { 'HSET', key, 'a', 1 }, { 'HGET', key, 'a' }, { 'HMGET', key, 'a' }, { 'HGETALL', key }, { 'HINCRBY', key, 'a', 1 },
  { 'HINCRBYFLOAT', key, 'a', 1 }, { 'PEXPIRE', key, 1000 }, { 'TYPE', key }, { 'HDEL', key, 'a' }, { 'DEL', key },
  { 'ZADD', key, 1, 'a' }, { 'ZSCORE', key, 'a' }, { 'ZRANGE', key, 0, 0 }, { 'ZREM', key, 'a' },
  { 'ZREMRANGEBYSCORE', key, 1, 1 }, { 'ZREMRANGEBYRANK', key, 0, 0 }, { 'DEL', key }, { 'TIME' },
}`

/**
 * (channel) -> []. Fails unless Redis can serve the store: a replica, or a server that is full, still answers reads.
 * Redis 7.0 does not say which command it denied a script, so each is tried.
 */
export const CHECK: Script = rawScript(`local key, denied, named = KEYS[1], {}, {}
local function try(name, ...)
  local reply = redis.pcall(...)
  local err = type(reply) == 'table' and reply.err
  if not err or err:find('WRONGTYPE') then return end
  if not (err:find('user executing') or err:find('ACL') or err:find('NOPERM')) then return reply end
  if not named[name] then denied[#denied + 1] = name end
  named[name] = true
end
for _, call in ipairs(${CALLS}) do
  local failure = try(call[1], unpack(call))
  if failure then return failure end
end
try('PUBLISH to the channel ' .. ARGV[1], 'PUBLISH', ARGV[1], '')
if #denied > 0 then return redis.error_reply('NOPERM the Redis user is denied ' .. table.concat(denied, ', ')) end
return {}`)

/** () -> []. Fails if the user may not touch the key, or if its Cluster node is away. */
export const REACH: Script = rawScript('return {}')
