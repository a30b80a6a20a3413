/* What the benchmarks share. */
#include <bermudan.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define OK(call) ((call) == BERM_OK ? (void)0 : (fprintf(stderr, "%s\n", berm_last_error()), exit(1)))

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
