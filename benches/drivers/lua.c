/* Runs a script that visits the compiler, the interpreter, the collector and the libraries. */
#include <stdio.h>

#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"

static const char script[] =
    "local function primes(limit)\n"
    "  return coroutine.wrap(function()\n"
    "    local crossed = {}\n"
    "    for n = 2, limit do\n"
    "      if crossed[n] then goto next end\n"
    "      coroutine.yield(n)\n"
    "      for multiple = n * n, limit, n do crossed[multiple] = true end\n"
    "      ::next::\n"
    "    end\n"
    "  end)\n"
    "end\n"
    "local words = {}\n"
    "for prime in primes(900) do words[#words + 1] = ('p%03x'):format(prime ~ 0x55) end\n"
    "table.sort(words, function(a, b) return a:reverse() < b:reverse() end)\n"
    "local text = table.concat(words, ' '):gsub('p(%x)(%x+)', function(a, b) return b .. a:upper() end)\n"
    "local counts = setmetatable({}, {__index = function() return 0 end})\n"
    "for letter in text:gmatch('%a') do counts[letter] = counts[letter] + 1 end\n"
    "local Money = {}\n"
    "Money.__add = function(a, b) return setmetatable({cents = a.cents + b.cents}, Money) end\n"
    "Money.__tostring = function(money) return string.format('%.2f', money.cents / 100) end\n"
    "local total = setmetatable({cents = 0}, Money)\n"
    "for _, count in pairs(counts) do total = total + {cents = count // 2 + math.floor(count ^ 0.5)} end\n"
    "local function sum(first, ...) if first then return first + sum(...) end return 0 end\n"
    "local copy = load(string.dump(function(n) repeat n = n >> 1 until n < 9 return n end))\n"
    "do local guard <close> = setmetatable({}, {__close = function() print('closed') end}) end\n"
    "print(xpcall(function() local none; return none.field end, debug.traceback))\n"
    "print(pcall(error, {}), load('return +'))\n"
    "for _, mode in ipairs{'generational', 'incremental'} do\n"
    "  collectgarbage(mode)\n"
    "  local weak = setmetatable({}, {__mode = 'kv'})\n"
    "  for n = 1, 600 do weak[{}] = setmetatable({tostring(n):rep(9)}, {__gc = function() end}) end\n"
    "  collectgarbage()\n"
    "end\n"
    "print(total, sum(table.unpack{1, 2.5, '3'}), copy(1000), utf8.char(955), string.unpack('<i2', string.pack('<i2', 7)))\n"
    "io.write(twice(21), '\\n')\n";

static int twice(lua_State *state)
{
    lua_pushinteger(state, 2 * luaL_checkinteger(state, 1));
    return 1;
}

int main(void)
{
    lua_State *state = luaL_newstate();
    int failed;

    luaL_openlibs(state);
    lua_register(state, "twice", twice);
    failed = luaL_dostring(state, script);
    if (failed)
        fprintf(stderr, "lua driver: %s\n", lua_tostring(state, -1));
    lua_close(state);
    return failed;
}
