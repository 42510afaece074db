/* The accounts of a ledger, in the order they were opened. */
#include <stdlib.h>
#include <string.h>

#include "ledger.h"

struct account *find_account(const struct ledger *ledger, const char *name)
{
    struct account *account;

    for (account = ledger->accounts; account != NULL; account = account->next)
        if (strcmp(account->name, name) == 0)
            break;
    return account;
}

struct account *open_account(struct ledger *ledger, const char *name)
{
    struct account **link = &ledger->accounts;
    struct account *account = calloc(1, sizeof *account);

    if (account == NULL)
        reject("out of memory");
    strncpy(account->name, name, MAX_NAME - 1);
    while (*link != NULL)
        link = &(*link)->next;
    *link = account;
    return account;
}

/* Records today's balance for each day that has ended since the last call. */
void close_days(struct account *account, int through)
{
    while (account->closed_days < through) {
        account->closed_days++;
        account->closing[account->closed_days] = account->balance;
    }
}

void free_accounts(struct ledger *ledger)
{
    while (ledger->accounts != NULL) {
        struct account *next = ledger->accounts->next;

        free(ledger->accounts);
        ledger->accounts = next;
    }
}
