/* Work that needs much memory, for memory.c. */
#ifndef WORKLOADS_H
#define WORKLOADS_H

#include <bermudan.h>

/* A calibration to a swaption, and then some measures. */
typedef struct {
    const char *model, *pricer, *measures;
    /* The swaption starts in a year. */
    int years;
    const char *terms;
    /* An option that some refusal must name, or NULL. */
    const char *remedy;
} Workload;

/* Each of these returns the first status that is not BERM_OK, and frees what it made. */
berm_status run_workload(const Workload *workload, double *price);

typedef struct {
    const char *name;
    berm_status (*run)(double *number);
} LargeInput;

extern const LargeInput large_inputs[];
extern const size_t large_input_count;

/* Makes the market, and the arrays that large inputs are read from. */
void prepare_workloads(void);
berm_trade *workload_trade(int years, const char *terms, berm_status *status);
extern berm_curve *workload_curve;

#endif
