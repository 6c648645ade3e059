#include "shared/base/failure.h"

#include <stdarg.h>
#include <stdio.h>

void sc_failure_set(struct sc_failure *failure, const char *format, ...)
{
    /* Built aside, so that a caller can wrap the old message in the new one. */
    struct sc_failure built;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(built.message, sizeof built.message, format, arguments);
    va_end(arguments);
    *failure = built;
}
