/* The console and the host's files, behind a guest's handles. */
#ifndef SC_MACHINE_FILES_H
#define SC_MACHINE_FILES_H

#include "shared/guest_calls/handles.h"
#include "shared/machine/overlay.h"

/* Any callback may be NULL: output is then dropped, and input is empty. */
struct sc_console {
    void *context;
    /* `stream` is SC_STDOUT or SC_STDERR. Semihosting guests often write one byte at a time. */
    void (*write)(void *context, int stream, const void *bytes, size_t size);
    /* Returns how many bytes it gave, and 0 only at the end of input. */
    size_t (*read)(void *context, void *bytes, size_t size);
    /* A warning for the user, without a newline. */
    void (*warn)(void *context, const char *message);
    /* The same about the instruction at the pc, whose place it adds. */
    void (*warn_at_pc)(void *context, const char *message);
    /* Whether `read` would return at once, for a UART. Without it, `read` is taken to. */
    bool (*has_input)(void *context);
};

struct sc_open_file;

/* It holds a pointer to itself, so it must not move. */
struct sc_files {
    struct sc_console console;
    struct sc_sandbox sandbox;
    struct sc_overlay overlay; /* stays empty unless changes are discarded */
    bool discards_changes;
    char *current_folder;
    SC_ARRAY(struct sc_open_file) open; /* by the numbers that `handles` holds */
    struct sc_handles handles;
};

/* Handles 0, 1 and 2 start as the console. No host file is open until the guest opens one. */
void sc_files_init(struct sc_files *files, struct sc_console console, const char *dir,
                   bool discards_changes);
void sc_files_free(struct sc_files *files);

#endif
