/* Writes what devices have buffered. Each function returns 0 or an errno. */
#ifndef SC_FLEET_APPENDING_H
#define SC_FLEET_APPENDING_H

#include <stdbool.h>

#include "shared/base/bytes.h"

int sc_write_all(int file, const sc_bytes *bytes);

/*
 * Empties the file first unless `*has_created`, which it sets. The file is open only for this
 * moment, since a fleet needs its open files for sockets.
 */
int sc_append_to_file(const char *path, const sc_bytes *bytes, bool *has_created);

#endif
