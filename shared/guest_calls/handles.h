/* A guest's open files and console, by number. Functions return a negated error on failure. */
#ifndef SC_GUEST_CALLS_HANDLES_H
#define SC_GUEST_CALLS_HANDLES_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/guest_calls/errors.h"

enum {
    SC_STDIN,
    SC_STDOUT,
    SC_STDERR
};

enum {
    SC_OPEN_READ = 1,
    SC_OPEN_WRITE = 2,
    SC_OPEN_APPEND = 4,
    SC_OPEN_CREATE = 8,
    SC_OPEN_EXCLUSIVE = 16,
    SC_OPEN_TRUNCATE = 32,
};

enum {
    SC_SEEK_SET,
    SC_SEEK_CURRENT,
    SC_SEEK_END
};

/*
 * The files and the console of a device. The device decides which paths a guest may use. Access
 * rights, positions and appending are kept here, so its files need none of them.
 */
struct sc_file_ops {
    /* Given SC_OPEN_ flags, returns a number below 2^24 for the functions below. */
    int32_t (*open_file)(void *context, const char *path, uint32_t flags);
    int32_t (*close_file)(void *context, uint32_t file);
    /* These two return the bytes moved. */
    long (*read_file)(void *context, uint32_t file, long position, void *bytes, uint32_t size);
    long (*write_file)(void *context, uint32_t file, long position, const void *bytes,
                       uint32_t size);
    long (*measure_file)(void *context, uint32_t file);
    int32_t (*remove_file)(void *context, const char *path);
    int32_t (*rename_file)(void *context, const char *from, const char *to);

    /* Returns the bytes given, and 0 only at the end of input. Neither is asked for 0 bytes. */
    uint32_t (*read_console)(void *context, void *bytes, uint32_t size);
    void (*write_console)(void *context, uint32_t stream, const void *bytes, uint32_t size);
};

/* 8 bytes on a board, whose files are below 2 GB. All zeros is a closed handle. */
struct sc_handle {
    long position;
    unsigned file : 24; /* or the console's stream */
    unsigned kind : 2;
    unsigned access : 3; /* SC_OPEN_READ, SC_OPEN_WRITE and SC_OPEN_APPEND */
};

/* The device owns `items`, which start as zeros. It may add more between two calls. */
struct sc_handles {
    const struct sc_file_ops *ops;
    void *context;
    struct sc_handle *items;
    uint32_t count;
};

/* Makes handles 0, 1 and 2 the console. */
void sc_handles_start(const struct sc_handles *handles);

/* Each returns the lowest free handle. The last opens semihosting's list of features. */
int32_t sc_handles_open(const struct sc_handles *handles, const char *path, uint32_t flags);
int32_t sc_handles_open_console(const struct sc_handles *handles, uint32_t stream);
int32_t sc_handles_open_features(const struct sc_handles *handles);

bool sc_handles_is_open(const struct sc_handles *handles, uint32_t handle);
int32_t sc_handles_close(const struct sc_handles *handles, uint32_t handle);

/* Each returns the bytes moved. */
long sc_handles_read(const struct sc_handles *handles, uint32_t handle, void *bytes, uint32_t size);
long sc_handles_write(const struct sc_handles *handles, uint32_t handle, const void *bytes,
                      uint32_t size);

/* Returns the new position. */
long sc_handles_seek(const struct sc_handles *handles, uint32_t handle, int64_t offset,
                     uint32_t whence);

/* The size of the file; -SC_ESPIPE for the console. */
long sc_handles_size(const struct sc_handles *handles, uint32_t handle);

#endif
