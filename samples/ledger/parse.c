/* The journal: a month, then one entry a line as DAY KIND ACCOUNT AMOUNT [PAYEE]. */
#include <stdlib.h>
#include <string.h>

#include "ledger.h"

#define MAX_LINE 128

static const char *const kind_names[KIND_COUNT] = {"open", "deposit", "withdraw", "transfer"};

static int line_number;

void reject(const char *problem)
{
    fprintf(stderr, "ledger: line %d: %s\n", line_number, problem);
    exit(EXIT_FAILURE);
}

/* Skips blank lines and comments. */
static int next_line(FILE *journal, char *line)
{
    while (fgets(line, MAX_LINE, journal) != NULL) {
        line_number++;
        if (line[0] != '#' && line[0] != '\n')
            return 1;
    }
    return 0;
}

static enum kind parse_kind(const char *word)
{
    enum kind kind = OPEN;

    while (kind < KIND_COUNT && strcmp(word, kind_names[kind]) != 0)
        kind++;
    if (kind == KIND_COUNT)
        reject("unknown kind of entry");
    return kind;
}

int read_period(FILE *journal, struct ledger *ledger)
{
    char line[MAX_LINE];

    if (!next_line(journal, line) || sscanf(line, "%d-%d", &ledger->year, &ledger->month) != 2)
        return 0;
    if (ledger->month < 1 || ledger->month > 12)
        return 0;
    ledger->days = days_in_month(ledger->year, ledger->month);
    ledger->today = 1;
    return 1;
}

/* Returns 0 at the end of the journal. */
int read_entry(FILE *journal, struct entry *entry)
{
    char line[MAX_LINE], kind[16], amount[24];
    int fields;

    if (!next_line(journal, line))
        return 0;
    fields = sscanf(line, "%d %15s %23s %23s %23s", &entry->day, kind, entry->name, amount, entry->payee);
    if (fields < 4)
        reject("expected a day, a kind, an account and an amount");
    entry->kind = parse_kind(kind);
    if (entry->kind == TRANSFER && fields < 5)
        reject("a transfer needs a payee");
    if (!parse_money(amount, &entry->amount))
        reject("the amount is not money");
    return 1;
}
