#include "server/outlet.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "shared/base/alloc.h"
#include "shared/cli/values.h"

enum {
    DRAIN_NS = 250000000,
    STACK_BYTES = 256 << 10
};

/* Also true if a write would fail at once. */
static bool is_writable(int descriptor, int patience_ms)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, patience_ms) != 0;
}

static bool write_all(int descriptor, const char *text, size_t bytes)
{
    while (bytes) {
        ssize_t written = write(descriptor, text, bytes);
        if (written > 0) {
            text += written;
            bytes -= (size_t)written;
        } else if (written < 0 && (errno == EAGAIN || errno == EINTR)) {
            is_writable(descriptor, -1);
        } else {
            return false;
        }
    }
    return true;
}

/* Whole lines that fit one atomic write to a pipe, so that other writers cannot split them. */
static size_t next_write_bytes(const struct sc_outlet *outlet)
{
    size_t most = SC_MIN(outlet->queued_bytes, PIPE_BUF);
    const char *last = memrchr(outlet->queue, '\n', most);
    return last ? (size_t)(last + 1 - outlet->queue) : most;
}

/* This and the next are called with the lock, and let go of it while they wait. */
static void write_queued(struct sc_outlet *outlet)
{
    size_t bytes = next_write_bytes(outlet);
    pthread_mutex_unlock(&outlet->lock);
    bool is_written = write_all(outlet->descriptor, outlet->queue, bytes);
    pthread_mutex_lock(&outlet->lock);
    for (size_t i = 0; !is_written && i < bytes; i++)
        outlet->dropped_lines += outlet->queue[i] == '\n';
    outlet->queued_bytes -= bytes;
    memmove(outlet->queue, outlet->queue + bytes, outlet->queued_bytes);
}

static void report_dropped(struct sc_outlet *outlet)
{
    pthread_mutex_unlock(&outlet->lock);
    is_writable(outlet->descriptor, -1);
    uint64_t dropped_lines = sc_outlet_dropped_lines(outlet);
    char line[128];
    snprintf(line, sizeof line,
             "softcache-server: lines dropped while the log was full: %" PRIu64 "\n",
             dropped_lines - outlet->reported_lines);
    write_all(outlet->descriptor, line, strlen(line));
    pthread_mutex_lock(&outlet->lock);
    outlet->reported_lines = dropped_lines;
}

static bool has_work(const struct sc_outlet *outlet)
{
    return outlet->queued_bytes || outlet->reported_lines < outlet->dropped_lines;
}

static void *run_writer(void *context)
{
    struct sc_outlet *outlet = context;
    pthread_mutex_lock(&outlet->lock);
    while (has_work(outlet)) {
        if (outlet->queued_bytes)
            write_queued(outlet);
        else
            report_dropped(outlet);
    }
    outlet->has_thread = false;
    pthread_cond_broadcast(&outlet->drained);
    pthread_mutex_unlock(&outlet->lock);
    return NULL;
}

/* The thread inherits the mask, and so leaves every signal to the others. */
static bool start_writer(struct sc_outlet *outlet)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    int error = pthread_create(&thread, &attributes, run_writer, outlet);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return !error;
}

void sc_outlet_init(struct sc_outlet *outlet, int descriptor)
{
    struct stat status;
    bool is_open = fstat(descriptor, &status) == 0;
    memset(outlet, 0, sizeof *outlet);
    outlet->descriptor = is_open ? descriptor : -1;
    outlet->is_file = is_open && S_ISREG(status.st_mode);
    pthread_mutex_init(&outlet->lock, NULL);
    pthread_cond_init(&outlet->drained, NULL);
}

static bool enqueue(struct sc_outlet *outlet, const char *text, size_t bytes)
{
    if (bytes > sizeof outlet->queue - outlet->queued_bytes)
        return false;
    memcpy(outlet->queue + outlet->queued_bytes, text, bytes);
    outlet->queued_bytes += bytes;
    return true;
}

static void submit(struct sc_outlet *outlet, const char *text, size_t bytes, bool may_be_late)
{
    if (outlet->descriptor < 0)
        return;
    bool has_room = is_writable(outlet->descriptor, 0);
    pthread_mutex_lock(&outlet->lock);
    if (!outlet->is_file && !outlet->has_thread)
        outlet->has_thread = start_writer(outlet);
    bool is_taken = outlet->has_thread ? (has_room || may_be_late) && enqueue(outlet, text, bytes)
                                       : has_room && write_all(outlet->descriptor, text, bytes);
    outlet->dropped_lines += !is_taken;
    pthread_mutex_unlock(&outlet->lock);
}

void sc_outlet_offer(struct sc_outlet *outlet, const char *line)
{
    submit(outlet, line, strlen(line), false);
}

void sc_outlet_keep(struct sc_outlet *outlet, const char *line)
{
    submit(outlet, line, strlen(line), true);
}

static ssize_t write_stream(void *outlet, const char *text, size_t bytes)
{
    submit(outlet, text, bytes, true);
    return (ssize_t)bytes;
}

FILE *sc_outlet_open_stream(struct sc_outlet *outlet)
{
    FILE *stream = fopencookie(outlet, "w", (cookie_io_functions_t){.write = write_stream});
    if (stream)
        setvbuf(stream, NULL, _IOLBF, 0);
    return stream;
}

uint64_t sc_outlet_dropped_lines(struct sc_outlet *outlet)
{
    pthread_mutex_lock(&outlet->lock);
    uint64_t lines = outlet->dropped_lines;
    pthread_mutex_unlock(&outlet->lock);
    return lines;
}

void sc_outlet_drain(struct sc_outlet *outlet)
{
    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    due.tv_nsec += DRAIN_NS;
    due.tv_sec += due.tv_nsec / (long)SC_NS_PER_SECOND;
    due.tv_nsec %= (long)SC_NS_PER_SECOND;
    pthread_mutex_lock(&outlet->lock);
    int error = 0;
    while (!error && outlet->has_thread)
        error = pthread_cond_clockwait(&outlet->drained, &outlet->lock, CLOCK_MONOTONIC, &due);
    pthread_mutex_unlock(&outlet->lock);
}
