// Each script runs as one atomic step. All take the same keys: the values, their index, and the control hash.

/** Sits among the values, so that every read shows whether they have been wiped. No table's name starts so. */
export const GENERATION = '#generation';

/** ARGV: min, max, limit (-1 for none), and 1 to go backwards. Returns the generation, then keys and values. */
const scan = `
local command, first, last = 'ZRANGEBYLEX', ARGV[1], ARGV[2]
if ARGV[4] == '1' then command, first, last = 'ZREVRANGEBYLEX', last, first end
local found = { redis.call('HGET', KEYS[1], '${GENERATION}') }
for _, key in ipairs(redis.call(command, KEYS[2], first, last, 'LIMIT', 0, ARGV[3])) do
  found[#found + 1] = key
  found[#found + 1] = redis.call('HGET', KEYS[1], key)
end
return found`;

/** ARGV: a lease's name, its new value. Returns the position and the outbox that its last holder left. */
const claim = `
redis.call('HSETNX', KEYS[1], '${GENERATION}', ARGV[2])
redis.call('HSET', KEYS[3], 'lease/' .. ARGV[1], ARGV[2])
return redis.call('HMGET', KEYS[3], 'position/' .. ARGV[1], 'outbox/' .. ARGV[1])`;

/**
 * ARGV: a lease's name, the value that it must have, and its next; then, as one packed list of strings, the
 * changes, each an operation, a name and a value. Further keys are tickets. Returns 0 if the lease is stale.
 * Values are put many to a call, which is safe since no commit names a key twice.
 */
const commit = `
local lease = 'lease/' .. ARGV[1]
if (redis.call('HGET', KEYS[3], lease) or '') ~= ARGV[2] then return 0 end
redis.call('HSET', KEYS[3], lease, ARGV[3])
local values, names, count = {}, {}, 0
local function put()
  if count > 0 and redis.call('HSET', KEYS[1], unpack(values, 1, count)) > 0 then
    redis.call('ZADD', KEYS[2], unpack(names, 1, count))
  end
  count = 0
end
local packed, at = ARGV[4], 1
while at <= #packed do
  local operation, name, value
  operation, name, value, at = struct.unpack('>c1I4c0I4c0', packed, at)
  if operation == 'P' then
    count = count + 2
    values[count - 1], values[count], names[count - 1], names[count] = name, value, '0', name
    if count == 1000 then put() end
  elseif operation == 'D' then
    redis.call('HDEL', KEYS[1], name)
    redis.call('ZREM', KEYS[2], name)
  elseif operation == 'C' then
    redis.call('HSET', KEYS[3], name, value)
  elseif operation == 'T' then
    local key, part = string.match(name, '^(%d+)/(.*)$')
    redis.call('HSETNX', KEYS[4 + key], part, value)
    redis.call('EXPIRE', KEYS[4 + key], 86400)
  else
    redis.call('PUBLISH', name, value)
  end
end
put()
return 1`;

export const SCRIPTS = { scan, claim, commit };

/** Put a value, delete one, set a control field, record a part of a ticket, and notify. */
export type Operation = [operation: 'P' | 'D' | 'C' | 'T' | 'N', name: string, value: Buffer | string];

/** One argument costs far less than the thousands that it stands for. */
export function packOperations(operations: readonly Operation[]): Buffer {
  const size = operations.reduce(
    (sum, [, name, value]) => sum + 9 + Buffer.byteLength(name) + Buffer.byteLength(value),
    0,
  );
  const packed = Buffer.allocUnsafe(size);
  let at = 0;
  const write = (field: Buffer | string): void => {
    const length = typeof field === 'string' ? packed.write(field, at + 4) : field.copy(packed, at + 4);
    at = packed.writeUInt32BE(length, at) + length;
  };
  for (const [operation, name, value] of operations) {
    packed[at++] = operation.charCodeAt(0);
    write(name);
    write(value);
  }
  return packed;
}
