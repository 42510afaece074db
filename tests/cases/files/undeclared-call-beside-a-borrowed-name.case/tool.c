int quiet = 1;
int main(void) { return quiet; }
