//? slice $found
int main(int argc, char **argv) {
    void *base, *query;
    char name[4] = "a", unrelated[4];
    sqlite3_open("people", &base);
    sqlite3_prepare_v2(base, "select ?", -1, &query, 0);  // +
    sqlite3_bind_text(query, 1, name, -1, 0);             // +
    name[0] = argc;                                       // +
    unrelated[0] = argc;                                  // -
    sqlite3_step(query);                                  // +
    int found = sqlite3_column_int(query, 0);             // $found
    return found;
}
