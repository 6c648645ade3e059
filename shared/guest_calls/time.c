#include "shared/guest_calls/time.h"

#include "shared/guest_calls/transfer.h"

enum {
    NS_PER_SECOND = 1000000000,
    NS_PER_US = 1000,
    HUNDREDTHS = 100,
    REAL_TIME_CLOCK = 0, /* every other clock counts from the start */
    SLEEP_IS_ABSOLUTE = 1,
};

static struct sc_call_time time_now(const struct sc_calls *calls)
{
    struct sc_call_time now;
    calls->system->read_clock(calls->system->context, &now);
    return now;
}

/* Seconds and a fraction, each of 64 bits. */
static int32_t give_time(const struct sc_calls *calls, uint32_t result, bool is_date,
                         uint32_t unit_ns)
{
    struct sc_call_time now = time_now(calls);
    uint64_t time[2] = {now.seconds + (is_date ? SC_PROCESS_EPOCH_SECONDS : 0),
                        now.nanoseconds / unit_ns};
    return sc_transfer_result(calls, result, time, sizeof time);
}

int32_t sc_linux_clock_gettime(const struct sc_calls *calls, uint32_t clock, uint32_t result)
{
    return give_time(calls, result, clock == REAL_TIME_CLOCK, 1);
}

int32_t sc_linux_gettimeofday(const struct sc_calls *calls, uint32_t result)
{
    return give_time(calls, result, true, NS_PER_US);
}

uint32_t sc_linux_times(const struct sc_calls *calls, uint32_t result)
{
    uint32_t times[4] = {sc_semihosting_clock(calls)};
    sc_transfer_result(calls, result, times, sizeof times);
    return times[0];
}

int32_t sc_linux_clock_nanosleep(const struct sc_calls *calls, uint32_t clock, uint32_t flags,
                                 uint32_t request)
{
    uint32_t words[4]; /* seconds and nanoseconds, each of 64 bits */
    if (!sc_transfer_in(calls, request, words, sizeof words) || words[1] ||
        words[2] >= NS_PER_SECOND)
        return -SC_EINVAL;
    bool is_deadline = flags & SLEEP_IS_ABSOLUTE;
    uint32_t epoch = is_deadline && clock == REAL_TIME_CLOCK ? SC_PROCESS_EPOCH_SECONDS : 0;
    struct sc_call_time time = {words[0] > epoch ? words[0] - epoch : 0, words[2]};
    calls->system->sleep(calls->system->context, &time, is_deadline);
    return 0;
}

uint32_t sc_semihosting_clock(const struct sc_calls *calls)
{
    struct sc_call_time now = time_now(calls);
    return (uint32_t)now.seconds * HUNDREDTHS + now.nanoseconds / (NS_PER_SECOND / HUNDREDTHS);
}

uint32_t sc_semihosting_time(const struct sc_calls *calls)
{
    return (uint32_t)(SC_PROCESS_EPOCH_SECONDS + time_now(calls).seconds);
}

void sc_semihosting_elapsed(const struct sc_calls *calls, uint32_t result)
{
    struct sc_call_time now = time_now(calls);
    uint64_t ticks = now.seconds * SC_SEMIHOSTING_TICKS_PER_SECOND +
                     now.nanoseconds / (NS_PER_SECOND / SC_SEMIHOSTING_TICKS_PER_SECOND);
    sc_transfer_out(calls, result, &ticks, sizeof ticks);
}
