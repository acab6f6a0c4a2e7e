import { createHash } from 'node:crypto'
import { LINGER, LONGEST_HOLD, MAX_HOLDS } from './stored-format.ts'

export interface Script {
  source: string
  sha: string
}

export const rawScript = (source: string): Script => ({
  source,
  sha: createHash('sha1').update(source).digest('hex'),
})

// Each script touches one key, so it is atomic and runs on any Cluster slot. Times are milliseconds on Redis's clock,
// and only durations cross the wire. A key that holds garbage is deleted, so that a later call finds it clean.
export function script(type: 'hash' | 'zset', body: string): Script {
  return rawScript(`local key = KEYS[1]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function garbage()
  redis.call('DEL', key)
  return redis.error_reply('GARBAGE in ' .. key .. ', which is now deleted')
end
local function amount(text)
  local value = tonumber(text)
  return value and value >= 0 and value < 2 ^ 53 and value
end
local found = redis.call('TYPE', key).ok
if found ~= 'none' and found ~= '${type}' then return garbage() end
${body}`)
}

export const DELETE: Script = rawScript(`redis.call('DEL', KEYS[1])
return {}`)

/**
 * Processes ask for the next token up to this many milliseconds early or late, so that the same one does not always
 * get it. Those of the first release ask on the dot, and would win every time if none could come before them.
 */
export const JITTER = 10

/**
 * (capacity, perSecond, earned, wanted, failing, working) -> [granted, thousandths of a token spent, failing, working,
 * taken]. The times are ages, or -1 for none. The first release knows only `spent` and `at`, and leaves the rest alone.
 */
export const BUDGET: Script = script(
  'hash',
  `local capacity, rate = tonumber(ARGV[1]), ARGV[2] / 1000
local fields = redis.call('HMGET', key, 'spent', 'at', 'failing', 'working', 'taken')
local spent = 0
if found ~= 'none' then
  local before, at = amount(fields[1]), amount(fields[2])
  if not (before and at) then return garbage() end
  spent = math.max(0, before - math.max(0, now - at) * rate)
end
-- Earnings come in batches. Those that go straight to waiting retries never fill the bucket, so capacity is no bound.
spent = spent - ARGV[3]
local early = math.min(0.5, rate * ${JITTER}) + 1e-6
local granted = math.max(0, math.min(tonumber(ARGV[4]), math.floor(capacity - spent + early)))
spent = math.max(0, spent + granted)
if spent == 0 then
  redis.call('DEL', key)
  return { granted, 0, -1, 0, 0 }
end
redis.call('HSET', key, 'spent', spent, 'at', now)
redis.call('PEXPIRE', key, math.min(math.ceil(spent / rate), ${LONGEST_HOLD}))
local reply = { granted, math.floor(spent * 1000) }
local told = { tonumber(ARGV[5]), tonumber(ARGV[6]), granted > 0 and tonumber(ARGV[4]) > granted and 0 or -1 }
for i, name in ipairs({ 'failing', 'working', 'taken' }) do
  local time = amount(fields[i + 2])
  if time and time > now then time = nil end
  if told[i] >= 0 and now - told[i] > (time or 0) then
    time = now - told[i]
    redis.call('HSET', key, name, time)
  end
  reply[i + 2] = time and now - time or -1
end
return reply`,
)

/**
 * (step, openFor, window, minCalls, failureRate, calls, failures) -> [changed, milliseconds open or -1 for closed].
 * The step is 'count', 'probe' (changed: the probe is yours), or a probe's verdict.
 */
export const BREAKER: Script = script(
  'hash',
  `local step, openFor, window = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
local function open(ms)
  redis.call('DEL', key)
  redis.call('HSET', key, 'until', now + ms)
  redis.call('PEXPIRE', key, ms + ${LINGER})
  return { 1, ms }
end
local stored = redis.call('HGET', key, 'until')
if stored then
  if not amount(stored) or stored - now > ${LONGEST_HOLD} then return garbage() end
  local left = math.max(0, stored - now)
  if step == 'healthy' then
    redis.call('DEL', key)
    return { 1, -1 }
  end
  if step == 'unknown' then return open(0) end
  if step == 'sick' or (step == 'probe' and left == 0) then return open(openFor) end
  return { 0, left }
end
if step == 'sick' then return open(openFor) end
if step ~= 'count' then return { 0, -1 } end

local current = string.format('%.0f', now - now % math.ceil(window / 10))
local totals = { calls = tonumber(ARGV[6]), failures = tonumber(ARGV[7]) }
local fields = redis.call('HGETALL', key)
for i = 1, #fields, 2 do
  local name, start = string.match(fields[i], '^(%l+):(%d+)$')
  if not (name and totals[name] and string.match(fields[i + 1], '^%d+$')) then return garbage() end
  if math.abs(now - start) >= window then
    redis.call('HDEL', key, fields[i])
  else
    totals[name] = totals[name] + fields[i + 1]
  end
end
if ARGV[7] ~= '0' and totals.calls >= tonumber(ARGV[4]) and totals.failures / totals.calls >= tonumber(ARGV[5]) then
  return open(openFor)
end
redis.call('HINCRBY', key, 'calls:' .. current, ARGV[6])
redis.call('HINCRBY', key, 'failures:' .. current, ARGV[7])
redis.call('PEXPIRE', key, window)
return { 0, -1 }`,
)

/** (channel or '' for none, member, milliseconds or -1 to remove, ...) -> []. A cooldown only ever grows. */
export const WRITE_HOLDS: Script = script(
  'zset',
  `for i = 2, #ARGV, 2 do
  local member, ms = ARGV[i], tonumber(ARGV[i + 1])
  if ms < 0 then
    redis.call('ZREM', key, member)
  elseif string.sub(member, 1, 2) ~= 'c:' or now + ms > (tonumber(redis.call('ZSCORE', key, member)) or 0) then
    redis.call('ZADD', key, now + ms, member)
  end
  if ARGV[1] ~= '' then redis.call('PUBLISH', ARGV[1], member) end
end
redis.call('ZREMRANGEBYSCORE', key, '-inf', now - ${LINGER})
redis.call('ZREMRANGEBYRANK', key, 0, -${MAX_HOLDS + 1})
local last = redis.call('ZRANGE', key, -1, -1, 'WITHSCORES')[2]
if last then
  if not amount(last) or last - now > ${LONGEST_HOLD} then return garbage() end
  redis.call('PEXPIRE', key, math.ceil(last - now) + ${LINGER})
end
return {}`,
)

/** (members, or none for all) -> [member, milliseconds left, ...] for those that exist */
export const READ_HOLDS: Script = script(
  'zset',
  `local entries = {}
if #ARGV == 0 then entries = redis.call('ZRANGE', key, -${MAX_HOLDS}, -1, 'WITHSCORES') end
for _, member in ipairs(ARGV) do
  local score = redis.call('ZSCORE', key, member)
  if score then
    entries[#entries + 1] = member
    entries[#entries + 1] = score
  end
end
for i = 2, #entries, 2 do
  if not amount(entries[i]) or entries[i] - now > ${LONGEST_HOLD} then return garbage() end
  entries[i] = entries[i] - now
end
return entries`,
)
