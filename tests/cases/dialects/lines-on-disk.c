/* Neither `#line` nor a splice moves a place. */
//? slice $result
#line 500 "grammar.y"
int main(int argc, char **argv) {
    int first = argc;  // +
    int second = 2;  // -
    int result = fir\
st + 1;  // +:st
# 7 "other.c"
    return result;  // $result
}
