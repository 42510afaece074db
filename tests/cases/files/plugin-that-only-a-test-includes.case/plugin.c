extern int limit;
int log_level(void);
int plugin_run(void) {
    log_level();
    return limit;                     // $limit
}
