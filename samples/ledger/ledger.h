/* Monthly bank statements, from a journal of one month. */
#ifndef LEDGER_H
#define LEDGER_H

#include <stdio.h>

#define MAX_DAYS 31
#define MAX_NAME 24
#define DAYS_PER_YEAR 365
#define BASIS_POINTS 10000

/* Money is kept in whole cents, and rates in hundredths of a percent. */
typedef long long cents;

enum kind { OPEN, DEPOSIT, WITHDRAW, TRANSFER, KIND_COUNT };

/* One line of the journal. */
struct entry {
    int day;
    enum kind kind;
    cents amount;
    char name[MAX_NAME];
    char payee[MAX_NAME];
};

struct account {
    struct account *next;
    cents balance;
    cents fees;
    int withdrawals;
    int closed_days;
    cents closing[MAX_DAYS + 1]; /* the balance at the end of each day, from 1 */
    char name[MAX_NAME];
};

struct ledger {
    int year;
    int month;
    int days;
    int today;
    struct account *accounts;
};

/* account.c */
struct account *find_account(const struct ledger *ledger, const char *name);
struct account *open_account(struct ledger *ledger, const char *name);
void close_days(struct account *account, int through);
void free_accounts(struct ledger *ledger);

/* calendar.c */
int days_in_month(int year, int month);
const char *month_name(int month);

/* interest.c */
cents average_balance(const struct account *account, int days);
int yearly_rate(cents average);
cents interest_earned(const struct account *account, int days, int rate);

/* money.c */
int parse_money(const char *text, cents *amount);
cents divide_rounded(cents amount, cents divisor);
void print_money(const char *label, cents amount);

/* parse.c */
int read_period(FILE *journal, struct ledger *ledger);
int read_entry(FILE *journal, struct entry *entry);
void reject(const char *problem);

/* post.c */
void post(struct ledger *ledger, const struct entry *entry);

/* statement.c */
void print_statement(const struct ledger *ledger, const struct account *account);

#endif
