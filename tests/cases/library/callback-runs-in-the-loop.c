//? a: reach $count
//? b: ripple $step
void *uv_default_loop(void);
typedef struct { void *data; } uv_timer_t;
int uv_timer_start(uv_timer_t *, void (*)(uv_timer_t *), long, long), uv_run(void *, int);
static int count, step;
static void expire(uv_timer_t *timer) {
    *(int *)timer->data += step;         // +b
}
int main(int argc, char **argv) {
    uv_timer_t timer = {&count};
    uv_timer_start(&timer, expire, 1, 0);
    count = 0;                           // +a
    step = argc;                         // $step
    uv_run(uv_default_loop(), 0);
    return count;                        // $count +b
}
