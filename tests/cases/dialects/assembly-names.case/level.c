int level;
int level_of(void) {
    return level;  // $level
}
