/* A guest's open files and console, by number. Functions return a negated error on failure. */
#ifndef SC_GUEST_CALLS_HANDLES_H
#define SC_GUEST_CALLS_HANDLES_H

#include "shared/guest_calls/file_ops.h"

enum {
    SC_SEEK_SET,
    SC_SEEK_CURRENT,
    SC_SEEK_END
};

enum {
    SC_HANDLE_FILE_BITS = 9
};

/* 6 bytes on a board, whose files are below 2 GB. All zeros is a closed handle. */
struct __attribute__((packed, aligned(2))) sc_handle {
    long position;
    unsigned file : SC_HANDLE_FILE_BITS; /* or the console's stream */
    unsigned kind : 2;
    unsigned flags : 4;     /* SC_OPEN_READ to SC_OPEN_CLOSE_ON_EXEC */
    unsigned is_copied : 1; /* other handles may share its file and position */
};

/* The device owns `items`, which start as zeros. */
struct sc_handles {
    const struct sc_file_ops *ops;
    void *context;
    struct sc_handle *items;
    uint32_t count, limit; /* they differ only for a device with `add_handles` */
};

/* Makes handles 0, 1 and 2 the console. */
void sc_handles_start(const struct sc_handles *handles);

/* Each returns the lowest free handle. The last opens semihosting's list of features. */
int32_t sc_handles_open(const struct sc_handles *handles, struct sc_guest_path path,
                        uint32_t flags);
int32_t sc_handles_open_console(const struct sc_handles *handles, uint32_t stream);
int32_t sc_handles_open_features(const struct sc_handles *handles);

/* Returns the lowest free handle from `lowest` on, as a second name for `handle`. */
int32_t sc_handles_copy(const struct sc_handles *handles, uint32_t handle, uint32_t lowest,
                        bool closes_on_exec);

bool sc_handles_is_open(const struct sc_handles *handles, uint32_t handle);
int32_t sc_handles_close(const struct sc_handles *handles, uint32_t handle);

/* The device's number for the file; -SC_EINVAL if the handle is open, but to no file. */
int32_t sc_handles_file(const struct sc_handles *handles, uint32_t handle);

/* Returns the SC_OPEN_ flags that a handle keeps. */
int32_t sc_handles_flags(const struct sc_handles *handles, uint32_t handle);
/* Sets or clears SC_OPEN_APPEND or SC_OPEN_CLOSE_ON_EXEC of an open handle. */
void sc_handles_set_flag(const struct sc_handles *handles, uint32_t handle, uint32_t flag,
                         bool is_set);

/* Each returns the bytes moved. */
long sc_handles_read(const struct sc_handles *handles, uint32_t handle, void *bytes, uint32_t size);
long sc_handles_write(const struct sc_handles *handles, uint32_t handle, const void *bytes,
                      uint32_t size);

/* Returns the new position. */
long sc_handles_seek(const struct sc_handles *handles, uint32_t handle, int64_t offset,
                     uint32_t whence);

int32_t sc_handles_describe(const struct sc_handles *handles, uint32_t handle,
                            struct sc_file_status *status);

/* The size of the file; -SC_ESPIPE for the console. */
long sc_handles_size(const struct sc_handles *handles, uint32_t handle);

#endif
