/* A guest's console and open files. Functions return a negative errno on failure. */
#ifndef SC_MACHINE_FILES_H
#define SC_MACHINE_FILES_H

#include "shared/machine/sandbox.h"

enum {
    SC_STDIN,
    SC_STDOUT,
    SC_STDERR
};

/* Any callback may be NULL: output is then dropped, and input is empty. */
struct sc_console {
    void *context;
    /* `stream` is SC_STDOUT or SC_STDERR. Semihosting guests often write one byte at a time. */
    void (*write)(void *context, int stream, const void *bytes, size_t size);
    /* Returns how many bytes it gave, and 0 only at the end of input. */
    size_t (*read)(void *context, void *bytes, size_t size);
    /* A warning for the user, without a newline. */
    void (*warn)(void *context, const char *message);
};

struct sc_file;

struct sc_files {
    struct sc_console console;
    struct sc_sandbox sandbox;
    SC_ARRAY(struct sc_file) handles;
};

/* Handles 0, 1 and 2 start as the console. No host file is open until the guest opens one. */
void sc_files_init(struct sc_files *files, struct sc_console console, const char *dir,
                   bool discards_changes);
void sc_files_free(struct sc_files *files);

/* Each returns a new handle. `flags` are the host's O_ flags; `bytes` must outlive the handle. */
int sc_files_open(struct sc_files *files, const char *path, int flags);
int sc_files_open_console(struct sc_files *files, int stream);
int sc_files_open_constant(struct sc_files *files, const void *bytes, size_t size);

int sc_files_close(struct sc_files *files, uint32_t handle);

/* Each returns the bytes moved. */
int64_t sc_files_read(struct sc_files *files, uint32_t handle, void *bytes, size_t size);
int64_t sc_files_write(struct sc_files *files, uint32_t handle, const void *bytes, size_t size);

/* Returns the new position. */
int64_t sc_files_seek(struct sc_files *files, uint32_t handle, int64_t offset, uint32_t whence);

/* The size of the file; -ESPIPE for the console. */
int64_t sc_files_size(struct sc_files *files, uint32_t handle);

#endif
