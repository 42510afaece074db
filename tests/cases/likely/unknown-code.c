// Unknown code is likely to write what it is handed, and is only assumed to write the rest.
//? l: reach $_ --likely
//? w: reach $_
void fill(int *into);
void tick(void);
int level;
int main(void) {
    level = 1;        // +l +w
    fill(&level);     // +l +w
    tick();           // -l +w
    return level;     // $_
}
