/* Reads a welcome, an extent or code straight into the tcache and the guest's memory. */
#ifndef SC_CORE_CODE_REPLY_FIELDS_H
#define SC_CORE_CODE_REPLY_FIELDS_H

#include "client/core/code/core.h"

/* Returns 0 once the whole reply is read and its tag has passed, or an error. */
int sc_core_read_reply(struct sc_core *core);

#endif
