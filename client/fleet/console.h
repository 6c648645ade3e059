/* Where one guest's stdin, stdout and stderr lead. */
#ifndef SC_FLEET_CONSOLE_H
#define SC_FLEET_CONSOLE_H

#include "client/fleet/fleet.h"
#include "shared/base/bytes.h"
#include "shared/machine/files.h"

struct sc_guest_console {
    struct sc_fleet *fleet;
    uint32_t id;
    const struct sc_device *device; /* for the place of a warning: this or the next */
    const struct sc_cpu *native_cpu;
    sc_bytes unwritten; /* of stdout */
    bool has_created_file;
    bool is_interactive; /* stdin has kept a UART waiting once, and will not again */
    bool was_cut_short;  /* the fleet was stopped while the guest waited for input */
    char *failure;       /* why output was lost; the owner frees it */
};

/* Returns the callbacks for the guest's machine. `console` must not move. */
struct sc_console sc_console_open(struct sc_guest_console *console, struct sc_fleet *fleet,
                                  uint32_t id);

/* Writes the output that a user may be watching for. Call it after each turn. */
void sc_console_show(struct sc_guest_console *console);

/* Writes all that is left. */
void sc_console_close(struct sc_guest_console *console);

#endif
