-- Writes the eventlog of a run in which the thunks of one expression pile up.

local BEGIN_PROFILE, BEGIN_SAMPLE, BAND, END_SAMPLE, INFO_TABLE = 160, 162, 164, 165, 169
local THUNK = 16
local SAMPLES = 20
local VARIABLE = 0xffff
local SIZES =
  { [BEGIN_PROFILE] = VARIABLE, [BEGIN_SAMPLE] = 8, [BAND] = VARIABLE, [END_SAMPLE] = 8, [INFO_TABLE] = VARIABLE }

--- A big-endian number.
---@param value integer
---@param length integer
---@return string
local function number(value, length)
  local bytes = ''
  for _ = 1, length do
    bytes = string.char(value % 256) .. bytes
    value = math.floor(value / 256)
  end
  return bytes
end

---@param kind integer
---@param time integer
---@param payload string
---@return string
local function event(kind, time, payload)
  local size = SIZES[kind] == VARIABLE and number(#payload, 2) or ''
  return number(kind, 2) .. number(time, 8) .. size .. payload
end

---@param path string
---@param label string The function that holds the expression.
---@param span string As in `Main.hs:3:5-9`.
---@param peak_megabytes integer
return function(path, label, span, peak_megabytes)
  local file = assert(io.open(path, 'wb'))
  file:write('hdrbhetb')
  for kind, size in pairs(SIZES) do
    file:write('etb\0', number(kind, 2), number(size, 2), number(0, 8), 'ete\0')
  end
  local description = table.concat({ 'sat_info', THUNK, 'Int', label, 'Main', span, '' }, '\0')
  file:write('hetehdredatb', event(INFO_TABLE, 0, number(1, 8) .. description), event(BEGIN_PROFILE, 0, number(0, 13)))
  for sample = 1, SAMPLES do
    local time = sample * 1e8
    file:write(event(BEGIN_SAMPLE, time, number(0, 8)))
    file:write(event(BAND, time, '\0' .. number(peak_megabytes * 1e6 * sample / SAMPLES, 8) .. '0x1\0'))
    file:write(event(END_SAMPLE, time, number(0, 8)))
  end
  file:write(number(0xffff, 2))
  file:close()
end
