/* Files that appear whole or not at all. A regular file is written beside its place and renamed
 * into it, through any symbolic link. `-`, /dev/stdout, devices and pipes are written directly. */
#ifndef SC_CLI_OUTPUT_FILE_H
#define SC_CLI_OUTPUT_FILE_H

#include <stddef.h>
#include <stdio.h>

#include "shared/base/failure.h"

/* Makes a file's content. It need not check its writes. */
typedef void sc_output_writer(FILE *out, const void *context);

/* Fails if `path` plainly cannot be written, so that long work need not be lost. It changes
 * nothing. A NULL path passes. */
int sc_output_check(const char *path, struct sc_failure *failure);
/* The open descriptor that `path` stands for, such as 1 for `-`; else -1. */
int sc_output_descriptor(const char *path);
/* Writes the file. After a failure, such as a full disk or a closed pipe, an old file is whole.
 * SIGINT and SIGTERM wait for it: see stop_signals.h. */
int sc_output_write(const char *path, sc_output_writer *writer, const void *context,
                    struct sc_failure *failure);
/* The same for content that is in memory. */
int sc_output_write_bytes(const char *path, const void *bytes, size_t size_bytes,
                          struct sc_failure *failure);

#endif
