/*
 * All the steps of one core, for a program that holds a core for each instruction set. meson.build
 * says how such a copy is made: it shows only this table, under a name of its own. struct sc_core
 * and struct sc_dcache are the same in every copy.
 */
#ifndef SC_CORE_STEPS_H
#define SC_CORE_STEPS_H

#include "client/core/code/core.h"
#include "client/core/data/dcache.h"

/* Each is the sc_core_ or sc_dcache_ function of that name. */
struct sc_core_steps {
    int (*init)(struct sc_core *core, const struct sc_config *config);
    int (*hello)(struct sc_core *core);
    int (*receive)(struct sc_core *core);
    int (*trap)(struct sc_core *core, sc_cache_offset offset, sc_guest_address return_register,
                sc_guest_address scratch_register);
    /* The data cache's other functions do not depend on the instruction set. */
    int (*dcache_start)(struct sc_dcache *dcache, uint32_t *x);
    int (*dcache_trap)(struct sc_dcache *dcache, uint32_t word, uint32_t *x, sc_device_address *pc);
};

extern const struct sc_core_steps sc_core_steps;

#endif
