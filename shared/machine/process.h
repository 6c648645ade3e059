/* The arguments, stack and heap with which a guest starts, as under Linux. */
#ifndef SC_MACHINE_PROCESS_H
#define SC_MACHINE_PROCESS_H

#include "shared/guest_calls/calls.h"
#include "shared/machine/memory.h"

/* Copies the guest's arguments, which lack a program name. */
void sc_process_init(struct sc_process *process, const char *const *args, size_t arg_count);
void sc_process_free(struct sc_process *process);

/* Puts the heap at the page after `heap_start`, and a stack clear of every range. Returns sp. */
uint32_t sc_process_start(struct sc_process *process, struct sc_memory *memory);

#endif
