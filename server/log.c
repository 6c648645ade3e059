#include "server/log.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "shared/base/alloc.h"
#include "shared/cli/format.h"

void sc_log(struct sc_log *log, const char *format, ...)
{
    if (!log->out)
        return;
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    char *printable = sc_printable(line);
    /* A byte that cannot be shown becomes a character of three. */
    char whole[3 * sizeof line + 32];
    snprintf(whole, sizeof whole, "softcache-server: %s\n", printable);
    free(printable);
    if (log->keeps_lines)
        sc_outlet_keep(log->out, whole);
    else
        sc_outlet_offer(log->out, whole);
}

bool sc_log_admits(struct sc_log *log, uint64_t now_ms)
{
    if (!log->out)
        return false;
    uint64_t paid_at_ms = SC_MAX(log->paid_at_ms, now_ms) + SC_LOG_MS_PER_LINE;
    if (paid_at_ms > now_ms + SC_LOG_BURST_LINES * SC_LOG_MS_PER_LINE) {
        log->left_out++;
        return false;
    }
    log->paid_at_ms = paid_at_ms;
    sc_log_flush(log);
    return true;
}

void sc_log_flush(struct sc_log *log)
{
    if (log->left_out)
        sc_log(log, "lines about clients left out: %" PRIu64, log->left_out);
    log->left_out = 0;
}
