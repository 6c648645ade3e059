#include "switch_cost.h"

#include "board.h"
#include "kernel.h"

enum {
    TRIALS = 16
};

uint32_t switch_cost = UINT32_MAX;
static volatile uint32_t last_count, trials;

void switch_cost_measure(void)
{
    while (trials < TRIALS) {
        uint32_t before = last_count;
        sleep_until(kernel_figures.ticks + 1);
        uint32_t cost = READ_CSR(minstret) - last_count;
        if (last_count == before)
            continue;
        if (cost < switch_cost)
            switch_cost = cost;
        trials++;
    }
}

void switch_cost_be_preempted(void)
{
    while (trials < TRIALS)
        last_count = READ_CSR(minstret);
}
