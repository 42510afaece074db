/* What each kind of entry does to the accounts. */
#include "ledger.h"

#define FREE_WITHDRAWALS 3
#define WITHDRAWAL_FEE 150
#define OVERDRAFT_FEE 2500

typedef void handler(struct ledger *ledger, const struct entry *entry);

/* The account, with the days before today closed. */
static struct account *current_account(struct ledger *ledger, const char *name)
{
    struct account *account = find_account(ledger, name);

    if (account == NULL)
        reject("no such account");
    close_days(account, ledger->today - 1);
    return account;
}

static void charge(struct account *account, cents fee)
{
    account->balance -= fee;
    account->fees += fee;
}

static void take(struct account *account, cents amount)
{
    account->balance -= amount;
    if (account->balance < 0)
        charge(account, OVERDRAFT_FEE);
}

static void post_deposit(struct ledger *ledger, const struct entry *entry)
{
    current_account(ledger, entry->name)->balance += entry->amount;
}

static void post_open(struct ledger *ledger, const struct entry *entry)
{
    if (find_account(ledger, entry->name) != NULL)
        reject("the account is already open");
    open_account(ledger, entry->name);
    post_deposit(ledger, entry);
}

static void post_withdrawal(struct ledger *ledger, const struct entry *entry)
{
    struct account *account = current_account(ledger, entry->name);

    take(account, entry->amount);
    account->withdrawals++;
    if (account->withdrawals > FREE_WITHDRAWALS)
        charge(account, WITHDRAWAL_FEE);
}

static void post_transfer(struct ledger *ledger, const struct entry *entry)
{
    struct account *from = current_account(ledger, entry->name);
    struct account *to = current_account(ledger, entry->payee);

    take(from, entry->amount);
    to->balance += entry->amount;
}

static handler *const handlers[KIND_COUNT] = {
    [OPEN] = post_open,
    [DEPOSIT] = post_deposit,
    [WITHDRAW] = post_withdrawal,
    [TRANSFER] = post_transfer,
};

void post(struct ledger *ledger, const struct entry *entry)
{
    if (entry->day < ledger->today || entry->day > ledger->days)
        reject("the day is out of order, or not in this month");
    ledger->today = entry->day;
    handlers[entry->kind](ledger, entry);
}
