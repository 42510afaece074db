/* Parameters are matched by their place in the list, not by the order of their declarations. */
//? slice $result
total;

pick(first, second, out)
    int *out;
    register second;
{
    *out = second;  // +
    total = first;  // -
}

main()
{
    auto unused = 1;  // -
    static used = 2;  // +
    int result;
    pick(unused, used, &result);  // +:used -:unused
    return result;  // $result
}
