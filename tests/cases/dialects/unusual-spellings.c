/* Digraphs, and names beyond ASCII in both their spellings. */
//? slice $größe
//? dollar: slice $sys$count
%:define TWICE(x) ((x) * 2)

int main(int argc, char **argv) <%
    int größe, sys$count = 1, table<:2:>;
    table<:0:> = argc;  // + -dollar
    gr\u00f6\u00dfe = TWICE(table<:0:>);  // + -dollar
    sys$count += '\e';  // - +dollar
    return größe + sys$count;  // $größe $sys$count
%>
