//? slice $count
int main(int argc, char **argv) {
    static void *const steps[] = {&&add, &&done};  // +
    int count = 0;  // +
    int noise = 0;  // -
    int next = argc & 1;  // +
    goto *steps[next];  // +
add:
    count++;  // +
    noise++;  // -
done:
    return count;  // $count
}
