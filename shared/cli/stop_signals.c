#include "shared/cli/stop_signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "shared/base/alloc.h"

static const int numbers[] = {SIGINT, SIGTERM};
static struct sigaction earlier_actions[SC_COUNT(numbers)];
static unsigned depth;

static atomic_int pending;
static _Atomic uint64_t pending_since_ms;
static _Atomic(const char *) unfinished;

static uint64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void remove_unfinished(void)
{
    const char *path = unfinished;
    if (path)
        unlink(path);
}

void sc_stop_signals_count(int number, uint64_t ago_ms)
{
    pending_since_ms = now_ms() - ago_ms;
    pending = number;
}

static void on_signal(int number)
{
    if (!pending) {
        sc_stop_signals_count(number, 0);
    } else if (now_ms() - pending_since_ms > SC_SAME_SIGNAL_MS) {
        remove_unfinished();
        signal(number, SIG_DFL);
        raise(number);
    }
}

void sc_stop_signals_defer(void)
{
    if (depth++)
        return;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < SC_COUNT(numbers); i++) {
        sigaction(numbers[i], NULL, &earlier_actions[i]);
        if (earlier_actions[i].sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
}

void sc_stop_signals_resume(void)
{
    if (--depth)
        return;
    for (size_t i = 0; i < SC_COUNT(numbers); i++)
        sigaction(numbers[i], &earlier_actions[i], NULL);
    int number = atomic_exchange(&pending, 0);
    if (number)
        raise(number);
}

int sc_stop_signals_pending(void)
{
    return pending;
}

void sc_stop_signals_set_unfinished(const char *path)
{
    /* Running out of memory also ends the program in the middle of a file. */
    static bool cleans_at_exit;
    if (!cleans_at_exit)
        cleans_at_exit = atexit(remove_unfinished) == 0;
    unfinished = path;
}
