/* The guest's files and console: QEMU's current folder, stdin, stdout and stderr. */
#ifndef SC_FIRMWARE_HOST_FILES_H
#define SC_FIRMWARE_HOST_FILES_H

#include "shared/guest_calls/handles.h"

extern const struct sc_file_ops sc_host_files;

#endif
