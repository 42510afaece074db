/* Amounts of money as text, and their arithmetic. */
#include "ledger.h"

#define MAX_DIGITS 12

/* Reads "12", "12.5" or "12.50". Returns 0 for anything else. */
int parse_money(const char *text, cents *amount)
{
    cents value = 0;
    int digits = 0;
    int decimals = -1;

    for (; *text != '\0'; text++) {
        if (*text == ',')
            continue;
        if (*text == '.' && decimals < 0) {
            decimals = 0;
            continue;
        }
        if (*text < '0' || *text > '9' || ++digits > MAX_DIGITS)
            return 0;
        value = value * 10 + (*text - '0');
        if (decimals >= 0)
            decimals++;
    }
    if (digits == 0 || decimals > 2)
        return 0;
    if (decimals < 0)
        decimals = 0;
    for (; decimals < 2; decimals++)
        value *= 10;
    *amount = value;
    return 1;
}

/* Halves round away from zero. */
cents divide_rounded(cents amount, cents divisor)
{
    cents half = divisor / 2;

    return (amount < 0 ? amount - half : amount + half) / divisor;
}

void print_money(const char *label, cents amount)
{
    char text[32];
    cents size = amount < 0 ? -amount : amount;

    snprintf(text, sizeof text, "%s%lld.%02lld", amount < 0 ? "-" : "", size / 100, size % 100);
    printf("  %-16s %10s\n", label, text);
}
