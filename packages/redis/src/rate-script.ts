import { type Script, script } from './scripts.ts'
import { SLICES } from './spending.ts'

/** Milliseconds for which a process's word holds. One that says nothing for longer is taken to have crashed. */
export const LEASE = 2000
/** A process that waits asks again at least this often, in milliseconds. */
const LONGEST_WAIT = 5000
/** Processes whose running total one key keeps. Others cannot make good what Redis loses. */
const MAX_TOTALS = 250

/** What became of the process's running total. If it was lost, nothing was done, and the process must report it all. */
export const TOTAL = { lost: 0, kept: 1, notKept: 2 } as const

/**
 * (kind, size, interval, process, held, cost, count, ...the report of `Spending`) -> [TOTAL, requests granted,
 * milliseconds until it should ask again, milliseconds for which what is spent leaves no room].
 *
 * The process tells what it holds in all and what it has spent, and asks for `count` requests of `cost` each. Room is set
 * aside for the processes that have waited longer, so that none starves. A running total is stored in the form of a
 * process that holds and wants nothing, which earlier releases pass over.
 */
export const RATE: Script = script(
  'hash',
  `local isBucket, size, interval, me = ARGV[1] == 'burst', tonumber(ARGV[2]), tonumber(ARGV[3]), 'p:' .. ARGV[4]
local mine, cost, count = tonumber(ARGV[5]), tonumber(ARGV[6]), tonumber(ARGV[7])
local exact = time[1] * 1000 + time[2] / 1000
local full, spent, ends, processes = exact, 0, {}, {}
local totalField, totals, counted, keptUntil = 's:' .. ARGV[4], 0, nil, 0
local fields = redis.call('HGETALL', key)
for i = 1, #fields, 2 do
  local name, value = fields[i], fields[i + 1]
  local at = tonumber(string.match(name, '^t:(%d+)$'))
  if name == 'full' and amount(value) then
    full = math.max(full, value)
  elseif at and amount(value) then
    if at <= now then
      redis.call('HDEL', key, name)
    else
      ends[#ends + 1] = { at, tonumber(value) }
      spent = spent + value
    end
  else
    local held, lease, since, wanted = string.match(value, '^(%S+) (%S+) (%S+) (%S+)$')
    if not (amount(held) and amount(lease) and amount(since) and amount(wanted)) then return garbage() end
    if name == totalField then
      counted, keptUntil = tonumber(since), tonumber(lease)
    elseif string.sub(name, 1, 2) ~= 's:' then
      processes[name] = { held = tonumber(held), lease = tonumber(lease), since = tonumber(since), wanted = tonumber(wanted) }
    elseif tonumber(lease) < now then
      redis.call('HDEL', key, name)
    else
      totals = totals + 1
    end
  end
end

local function spend(units, arrival)
  if units <= 0 then return end
  if isBucket then
    -- Processes that were on their own may have spent many bursts between them, but a bucket runs no such debt.
    full = math.min(math.max(full, arrival) + units * interval / size, exact + 2 * interval)
    redis.call('HSET', key, 'full', string.format('%.3f', full))
  elseif arrival + interval > now then
    local slice = math.ceil(interval / ${SLICES})
    local at = math.ceil((arrival + interval) / slice) * slice
    redis.call('HINCRBYFLOAT', key, string.format('t:%.0f', at), units)
    ends[#ends + 1] = { at, units }
    spent = spent + units
  end
end

local isKept, from = counted or totals < ${MAX_TOTALS}, tonumber(ARGV[8])
if isKept and ARGV[9] == '1' and (counted or 0) < from then return { ${TOTAL.lost} } end
from = math.max(from, counted or 0)
local total
for i = 10, #ARGV, 2 do
  local upTo, arrival = tonumber(ARGV[i]), exact + ARGV[i + 1]
  if upTo > from then
    spend(upTo - from, arrival)
    from, total, keptUntil = upTo, ARGV[i], math.max(keptUntil, arrival + interval + ${LEASE})
  end
end
if total and isKept then redis.call('HSET', key, totalField, string.format('0 %.0f %s 0', keptUntil, total)) end

local since = processes[me] and processes[me].wanted > 0 and processes[me].since or exact
local taken, askers, last = mine, 1, now
for name, other in pairs(processes) do
  if name ~= me and other.lease < now then
    spend(other.held, other.lease)
    redis.call('HDEL', key, name)
  elseif name ~= me then
    taken = taken + other.held + (other.since < since and other.wanted or 0)
    askers = askers + (other.wanted > 0 and 1 or 0)
    last = math.max(last, other.lease)
  end
end

local unspent = size - (isBucket and (full - exact) * size / interval or spent) + 1e-6
-- Milliseconds until so many more units are free, or nothing if they are not among those spent.
local function timeToFree(units)
  if units <= 0 then return 0 end
  if isBucket then return units * interval / size end
  for _, entry in ipairs(ends) do
    units = units - entry[2]
    if units <= 0 then return entry[1] - exact end
  end
end

local room, granted, wait, spentFor = unspent - taken, 0, 0, 0
if count > 0 and room >= cost then
  granted = cost > 0 and math.min(count, math.max(1, math.floor(room / askers / cost))) or count
  since = exact
elseif count > 0 then
  table.sort(ends, function(a, b) return a[1] < b[1] end)
  spentFor = timeToFree(cost - unspent) or 0
  -- What is held or set aside may be given back at any time.
  local poll = spentFor + math.min(math.max(10, interval / 20), 250)
  wait = math.max(1, math.ceil(math.min(timeToFree(cost - room) or poll, poll, ${LONGEST_WAIT})))
end

mine = mine + granted * cost
local wanted = count > granted and cost or 0
if mine > 0 or wanted > 0 then
  last = math.max(last, now + wait + ${LEASE})
  redis.call('HSET', key, me, string.format('%.6f %.0f %.3f %.6f', mine, now + wait + ${LEASE}, since, wanted))
else
  redis.call('HDEL', key, me)
end
redis.call('PEXPIRE', key, string.format('%.0f', math.max(last + ${LEASE}, full) - now + interval * 1.01))
return { isKept and ${TOTAL.kept} or ${TOTAL.notKept}, granted, wait, math.floor(spentFor) }`,
)
