/* Reads a month's journal and prints a statement for each account. */
#include <stdlib.h>

#include "ledger.h"

static void read_journal(FILE *journal, struct ledger *ledger)
{
    struct entry entry;

    if (!read_period(journal, ledger))
        reject("the journal must start with a month, such as 2025-06");
    while (read_entry(journal, &entry))
        post(ledger, &entry);
}

int main(int argc, char **argv)
{
    struct ledger ledger = {0};
    struct account *account;
    FILE *journal = stdin;
    cents total = 0;
    int count = 0;

    if (argc > 1) {
        journal = fopen(argv[1], "r");
        if (journal == NULL) {
            perror(argv[1]);
            return EXIT_FAILURE;
        }
    }
    read_journal(journal, &ledger);

    for (account = ledger.accounts; account != NULL; account = account->next) {
        close_days(account, ledger.days);
        print_statement(&ledger, account);
        total += account->balance;
        count++;
    }
    printf("%d accounts\n", count);
    print_money("held in all", total);

    free_accounts(&ledger);
    return EXIT_SUCCESS;
}
