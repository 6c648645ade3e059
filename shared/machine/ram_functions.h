/*
 * What runs for a RAM function is always the file's code, so the machine must see that the guest's
 * own bytes are the same. It compares them when they are first to run, and from then on watches
 * the stores to them. Until then they are data, and cost nothing.
 */
#ifndef SC_MACHINE_RAM_FUNCTIONS_H
#define SC_MACHINE_RAM_FUNCTIONS_H

#include "shared/machine/cpu.h"

struct sc_ram_functions {
    const struct sc_program *program; /* NULL if unknown: then there are none */
    struct sc_memory *memory;
    struct sc_code_flow (*flow_at)(const struct sc_program *program, uint32_t address);
    /* Set if a data cache holds all variables: the guest's byte, or NULL unless it is resident. */
    const uint8_t *(*find_cached)(void *context, uint32_t address);
    void *context;
    struct sc_memory_pages written_back; /* each byte XOR its first value; made when needed */
};

/* From now on a store that would change a checked instruction is refused. It must not move. */
void sc_ram_functions_init(struct sc_ram_functions *functions, const struct sc_program *program,
                           struct sc_memory *memory, const struct sc_cpu_ops *ops);
void sc_ram_functions_free(struct sc_ram_functions *functions);

/* Must be told of each block that a data cache sends to the server. */
void sc_ram_functions_note_write_back(struct sc_ram_functions *functions, uint32_t address,
                                      const uint8_t *bytes, uint32_t size);

/*
 * Whether the guest has put something else than the file's code at a jump's target, in a RAM
 * function or not. Translated code goes on with no more checks, so a new jump into a RAM
 * segment checks all of its known instructions, and all that the target leads to directly.
 */
bool sc_ram_functions_forbid_jump(struct sc_ram_functions *functions, uint32_t target);

/* Makes an SC_GUEST_FAULT_WRITTEN_CODE in a RAM segment more exact. */
void sc_ram_functions_explain(const struct sc_ram_functions *functions, struct sc_guest_stop *stop);

/* For a native run: whether guest memory no longer, or not yet, holds that instruction. */
bool sc_code_differs_from_memory(const struct sc_code *code, uint32_t address, uint32_t size);

#endif
