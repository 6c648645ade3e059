#include "client/core/steps.h"

const struct sc_core_steps sc_core_steps = {
    .init = sc_core_init,
    .hello = sc_core_hello,
    .receive = sc_core_receive,
    .trap = sc_core_trap,
    .dcache_start = sc_dcache_start,
    .dcache_trap = sc_dcache_trap,
};
