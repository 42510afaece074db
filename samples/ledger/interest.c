/* Interest is earned on each day's closing balance, at a rate set by the month's average. */
#include "ledger.h"

struct tier {
    cents minimum;
    int rate;
};

static const struct tier tiers[] = {
    {1000000, 365},
    {250000, 210},
    {50000, 75},
};

#define TIER_COUNT (sizeof tiers / sizeof tiers[0])

cents average_balance(const struct account *account, int days)
{
    cents sum = 0;
    int day;

    for (day = 1; day <= days; day++)
        sum += account->closing[day];
    return divide_rounded(sum, days);
}

int yearly_rate(cents average)
{
    size_t i;

    for (i = 0; i < TIER_COUNT; i++)
        if (average >= tiers[i].minimum)
            return tiers[i].rate;
    return 0;
}

/* Overdrawn days earn nothing. */
cents interest_earned(const struct account *account, int days, int rate)
{
    cents earned = 0;
    int day;

    for (day = 1; day < days; day++)
        if (account->closing[day] > 0)
            earned += account->closing[day] * rate;
    return divide_rounded(earned, DAYS_PER_YEAR * BASIS_POINTS);
}
