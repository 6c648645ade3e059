/* What the emulator, the core and the server all need to know of a guest's own traps. */
#ifndef SC_CACHE_TRAPS_H
#define SC_CACHE_TRAPS_H

#include <stdbool.h>

/* A bit of a welcome's guest_flags: the code is translated so that its handlers can run. */
enum {
    SC_GUEST_HAS_HANDLERS = 1 << 3
};

/* --traps: who gets exceptions and system calls. deploy/qemu-device.sh repeats the numbers. */
enum sc_trap_choice {
    SC_TRAPS_AUTO,
    SC_TRAPS_GUEST,
    SC_TRAPS_HOST,
};

/* For a guest with handlers. Its interrupts are its own whatever the choice. */
static inline bool sc_traps_go_to_guest(enum sc_trap_choice choice, bool has_set_vector)
{
    return choice == SC_TRAPS_GUEST || (choice == SC_TRAPS_AUTO && has_set_vector);
}

#endif
