-- Sends each request of a file once. The requests are of one length, and were signed before the turn.
-- It defines no response(), with which wrk would parse every answer.
local file, length

function init(args)
  file = assert(io.open(args[1], "rb"))
  length = tonumber(args[2])
end

function request()
  local next = file:read(length)
  if not next then
    io.stderr:write("The signed requests ran out\n")
    os.exit(1)
  end
  return next
end

function done(summary)
  local errors = summary.errors
  io.write(string.format("tally %d %d %d %d\n", summary.duration, summary.requests, errors.status,
    errors.connect + errors.read + errors.write + errors.timeout))
end
