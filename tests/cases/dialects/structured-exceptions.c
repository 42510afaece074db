/* A handler may see the writes of any part of its block. */
//? slice $stage
__declspec(dllexport) unsigned __int64 __cdecl run(int *__restrict input) {
    int stage = 0;  // +
    int other = 0;  // -
    __try {
        stage = 1;  // +
        other = *input;  // -
        stage = 2;  // +
    } __except (1) {
        return stage;  // $stage
    }
    return other;
}
