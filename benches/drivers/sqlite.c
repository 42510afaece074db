/* Runs statements that visit the parser, the planner, the virtual machine, the B-trees and the pager. */
#include <stdio.h>

#include "sqlite3.h"

static const char *const statements[] = {
    "CREATE TABLE shelf(id INTEGER PRIMARY KEY, room TEXT NOT NULL COLLATE NOCASE)",
    "CREATE TABLE book(id INTEGER PRIMARY KEY, shelf REFERENCES shelf, title TEXT UNIQUE, price REAL CHECK(price > 0))",
    "CREATE TABLE sale(title, price, PRIMARY KEY(title)) WITHOUT ROWID",
    "CREATE INDEX by_shelf ON book(shelf, price DESC)",
    "CREATE TRIGGER sold AFTER DELETE ON book BEGIN INSERT INTO sale VALUES(old.title, old.price); END",
    "CREATE VIEW stock AS SELECT room, count(*) AS books, avg(price) AS mean"
    " FROM shelf LEFT JOIN book ON book.shelf = shelf.id GROUP BY room",
    "PRAGMA foreign_keys = ON",
    "INSERT INTO shelf(room) VALUES('attic'), ('Hall'), ('hall'), ('cellar')",
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 700)"
    " INSERT INTO book SELECT i, 1 + i % 3, printf('volume %d of %s', i * 37 % 701, hex(i)), 0.5 + i % 40 FROM n",
    "ANALYZE",
    "SELECT * FROM stock ORDER BY mean DESC",
    "SELECT title, rank() OVER (PARTITION BY shelf ORDER BY price) FROM book WHERE title LIKE '%7 of%' LIMIT 9",
    "SELECT price FROM book WHERE shelf IN (SELECT id FROM shelf WHERE room = 'HALL') EXCEPT SELECT 1.5",
    "BEGIN",
    "UPDATE book SET price = round(price * 1.1, 2) WHERE id BETWEEN 50 AND 300 OR shelf = 1",
    "SAVEPOINT clearance",
    "DELETE FROM book WHERE id % 2",
    "ROLLBACK TO clearance",
    "DELETE FROM book WHERE price < 9",
    "INSERT INTO book VALUES(30, 4, 'atlas', 80) ON CONFLICT(id) DO UPDATE SET price = excluded.price",
    "COMMIT",
    "ALTER TABLE sale ADD COLUMN day DEFAULT '2024-02-29'",
    "SELECT json_group_array(upper(substr(title, 1, 9))), date(max(day), '+1 year') FROM sale",
    "DROP INDEX by_shelf",
    "PRAGMA integrity_check",
};

static int print_row(void *rows, int count, char **values, char **names)
{
    for (int column = 0; column < count; column++)
        printf("%s=%s ", names[column], values[column] ? values[column] : "NULL");
    printf("(row %d)\n", ++*(int *)rows);
    return 0;
}

int main(void)
{
    sqlite3 *database;
    sqlite3_stmt *query;
    int rows = 0;

    if (sqlite3_open(":memory:", &database) != SQLITE_OK)
        return 1;
    for (size_t next = 0; next < sizeof statements / sizeof *statements; next++) {
        if (sqlite3_exec(database, statements[next], print_row, &rows, NULL) != SQLITE_OK) {
            fprintf(stderr, "sqlite driver: %s: %s\n", statements[next], sqlite3_errmsg(database));
            return 1;
        }
    }
    sqlite3_prepare_v2(database, "SELECT title FROM book WHERE price > ?1", -1, &query, NULL);
    sqlite3_bind_double(query, 1, 43.0);
    while (sqlite3_step(query) == SQLITE_ROW)
        puts((const char *)sqlite3_column_text(query, 0));
    sqlite3_finalize(query);
    return sqlite3_close(database);
}
