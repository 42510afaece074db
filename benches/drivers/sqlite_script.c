/* Runs the SQL that is its argument, and prints the rows. */
#include <stdio.h>
#include "sqlite3.h"

static int print_row(void *unused, int count, char **values, char **names) {
    for (int column = 0; column < count; column++)
        puts(values[column] ? values[column] : "NULL");
    return 0;
}

int main(int argc, char **argv) {
    sqlite3 *database;
    sqlite3_open(":memory:", &database);
    if (argc > 1 && sqlite3_exec(database, argv[1], print_row, NULL, NULL))
        puts(sqlite3_errmsg(database));
    return sqlite3_close(database);
}
