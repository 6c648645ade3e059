#include "shared/cli/progress.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "shared/base/alloc.h"
#include "shared/cli/format.h"
#include "shared/cli/values.h"

#define ERASE_LINE "\r\033[K"

enum {
    FIRST_PAUSE_NS = 250000000,
    PAUSE_NS = 100000000,
    USUAL_COLUMNS = 80
};

static uint64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SC_NS_PER_SECOND + (uint64_t)now.tv_nsec;
}

static size_t columns(FILE *terminal)
{
    struct winsize size;
    if (ioctl(fileno(terminal), TIOCGWINSZ, &size) == 0 && size.ws_col)
        return size.ws_col;
    return USUAL_COLUMNS;
}

void sc_progress_start(struct sc_progress *progress, FILE *out)
{
    *progress = (struct sc_progress){
        .terminal = isatty(fileno(out)) ? out : NULL,
        .due_ns = now_ns() + FIRST_PAUSE_NS,
    };
}

bool sc_progress_due(const struct sc_progress *progress)
{
    return progress->terminal && now_ns() >= progress->due_ns;
}

void sc_progress_show(struct sc_progress *progress, const char *format, ...)
{
    if (!sc_progress_due(progress))
        return;
    /* A line that wraps could not be erased. */
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, SC_MIN(sizeof line, columns(progress->terminal)), format, arguments);
    va_end(arguments);
    char *shown = sc_printable(line);
    fprintf(progress->terminal, ERASE_LINE "%s", shown);
    fflush(progress->terminal);
    free(shown);
    progress->visible = true;
    progress->due_ns = now_ns() + PAUSE_NS;
}

void sc_progress_clear(struct sc_progress *progress)
{
    if (!progress->visible)
        return;
    fputs(ERASE_LINE, progress->terminal);
    fflush(progress->terminal);
    progress->visible = false;
}
