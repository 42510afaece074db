/* One account's month, as its holder sees it. */
#include "ledger.h"

static cents lowest_balance(const struct account *account, int days)
{
    cents lowest = account->closing[1];
    int day;

    for (day = 2; day <= days; day++)
        if (account->closing[day] < lowest)
            lowest = account->closing[day];
    return lowest;
}

void print_statement(const struct ledger *ledger, const struct account *account)
{
    cents lowest = lowest_balance(account, ledger->days);
    cents average = average_balance(account, ledger->days);
    int rate = yearly_rate(average);
    cents interest = interest_earned(account, ledger->days, rate);

    printf("%s, %s %d\n", account->name, month_name(ledger->month), ledger->year);
    print_money("closing balance", account->balance);
    print_money("fees", account->fees);
    print_money("lowest balance", lowest);
    print_money("average balance", average);
    printf("  %-16s %6d.%02d%%\n", "yearly rate", rate / 100, rate % 100);
    print_money("interest", interest);
    putchar('\n');
}
