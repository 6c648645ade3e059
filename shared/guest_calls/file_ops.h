/* The files and the console of a device. Functions return a negated error on failure. */
#ifndef SC_GUEST_CALLS_FILE_OPS_H
#define SC_GUEST_CALLS_FILE_OPS_H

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
    SC_OPEN_CLOSE_ON_EXEC = 8, /* only remembered */
    SC_OPEN_CREATE = 16,
    SC_OPEN_EXCLUSIVE = 32,
    SC_OPEN_TRUNCATE = 64,
    SC_OPEN_ALLOW_FOLDER = 128,
    SC_OPEN_ONLY_FOLDER = 256,
    SC_OPEN_NO_LINK = 512,
};

enum {
    SC_FOLDER_CURRENT = -1,
    SC_FOLDER_TOP = -2,
};

struct sc_guest_path {
    int32_t folder; /* where `name` starts: an SC_FOLDER_ value or an open file */
    const char *name;
};

/* With Linux's numbers, as in a folder's entries and in the top of a mode. */
enum sc_file_type {
    SC_FILE_OTHER = 0,
    SC_FILE_CONSOLE = 2,
    SC_FILE_FOLDER = 4,
    SC_FILE_REGULAR = 8,
    SC_FILE_LINK = 10,
};

struct sc_file_status {
    long size;
    enum sc_file_type type;
};

/*
 * The device decides which paths a guest may use, and gives -SC_ENOSYS for what it cannot do.
 * Access rights, positions and appending are kept in handles.h, so its files need none of them.
 */
struct sc_file_ops {
    /* Given SC_OPEN_ flags, returns a number for the functions below that no open file has. */
    int32_t (*open_file)(void *context, struct sc_guest_path path, uint32_t flags);
    int32_t (*close_file)(void *context, uint32_t file);
    /* These two return the bytes moved. */
    long (*read_file)(void *context, uint32_t file, long position, void *bytes, uint32_t size);
    long (*write_file)(void *context, uint32_t file, long position, const void *bytes,
                       uint32_t size);
    int32_t (*resize_file)(void *context, uint32_t file, long size);
    int32_t (*describe_file)(void *context, uint32_t file, struct sc_file_status *status);
    int32_t (*describe_path)(void *context, struct sc_guest_path path, bool follows_link,
                             struct sc_file_status *status);
    int32_t (*remove_file)(void *context, struct sc_guest_path path, bool is_folder);
    int32_t (*rename_file)(void *context, struct sc_guest_path from, struct sc_guest_path to);

    /* Returns the bytes given, and 0 only at the end of input. Neither is asked for 0 bytes. */
    uint32_t (*read_console)(void *context, void *bytes, uint32_t size);
    void (*write_console)(void *context, uint32_t stream, const void *bytes, uint32_t size);

    /* The rest may be NULL. Text that they give lasts until the next call. */
    int32_t (*make_folder)(void *context, struct sc_guest_path path);
    /* Returns the name of an entry, or NULL after the last. Entry 0 reads the folder anew. */
    const char *(*read_folder)(void *context, uint32_t file, long index,
                               struct sc_file_status *status);
    int32_t (*enter_folder)(void *context, struct sc_guest_path path);
    /* The current folder's path from the top, which is "" for the top itself. */
    const char *(*name_folder)(void *context);
    /* Returns the length of the link's target, which is cut to fit. Needs a device with buffers. */
    int32_t (*read_link)(void *context, struct sc_guest_path path, char *target, uint32_t size);
    /* Lengthens the `items` of struct sc_handles to `count`. */
    void (*add_handles)(void *context, uint32_t count);
};

#endif
