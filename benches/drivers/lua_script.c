/* Runs the Lua text that is its argument. */
#include <stdio.h>
#include "lauxlib.h"
#include "lualib.h"

int main(int argc, char **argv) {
    lua_State *state = luaL_newstate();
    luaL_openlibs(state);
    if (argc > 1 && luaL_dostring(state, argv[1]))
        puts(lua_tostring(state, -1));
    lua_close(state);
    return 0;
}
