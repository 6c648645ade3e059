/* Folders that the client writes into. */
#ifndef SC_FLEET_FOLDERS_H
#define SC_FLEET_FOLDERS_H

#include "shared/base/failure.h"

/* Makes the folder and those above it, or says why `option` cannot use it. */
int sc_prepare_folder(const char *option, const char *path, struct sc_failure *failure);

#endif
