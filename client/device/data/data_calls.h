/*
 * System calls on a device with a data cache. A call cannot wait for the server halfway, so one
 * that reads an absent block is undone, and made again once copies of its blocks are gathered.
 * What a call writes is held back, and goes into the dcache before the guest goes on.
 */
#ifndef SC_DEVICE_DATA_DATA_CALLS_H
#define SC_DEVICE_DATA_DATA_CALLS_H

#include "client/core/data/dcache.h"
#include "shared/base/bytes.h"
#include "shared/machine/machine.h"

struct sc_held_write {
    uint32_t address, bytes;
    bool is_zeros; /* else its bytes are next in `held_bytes` */
};

/* Set the first two fields, and zero the rest. */
struct sc_data_calls {
    struct sc_machine *machine;
    struct sc_dcache *dcache;

    struct sc_data_range wanted; /* still to gather */
    SC_ARRAY(uint32_t) gathered; /* blocks, whose bytes lie in a row in `copies` */
    sc_bytes copies;
    size_t last_used;

    SC_ARRAY(struct sc_held_write) writes;
    sc_bytes held_bytes;
    size_t done_writes, done_bytes;
};

/* Serves the word of a guest call, and retires it unless it must be made again. */
void sc_data_calls_serve(struct sc_data_calls *calls, uint32_t word);

/* Holds back the arguments that the machine has put on the guest's first stack. */
void sc_data_calls_take_stack(struct sc_data_calls *calls, uint32_t sp);

/* A step of the dcache: gathers and writes whatever is left. */
int sc_data_calls_settle(struct sc_data_calls *calls);

void sc_data_calls_free(struct sc_data_calls *calls);

#endif
