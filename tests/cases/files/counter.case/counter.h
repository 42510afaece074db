struct counter {
    int hits;
    int misses;
};

void count(struct counter *counter, int is_hit);
