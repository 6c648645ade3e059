#include "shared/guest_calls/time.h"

#include "shared/guest_calls/transfer.h"

enum {
    NS_PER_SECOND = 1000000000,
    NS_PER_US = 1000,
    HUNDREDTHS = 100,
    LAST_CLOCK = 11, /* those of a process or a thread are negative */
    USAGE_BYTES = 72,
    USAGE_OF_CHILDREN = -1,
    USAGE_OF_THREAD = 1,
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
    if ((int32_t)clock > LAST_CLOCK)
        return -SC_EINVAL;
    return give_time(calls, result, clock == SC_LINUX_DATE_CLOCK, 1);
}

int32_t sc_linux_clock_getres(const struct sc_calls *calls, uint32_t clock, uint32_t result)
{
    static const uint64_t nanosecond[] = {0, 1};
    if ((int32_t)clock > LAST_CLOCK)
        return -SC_EINVAL;
    return result ? sc_transfer_result(calls, result, nanosecond, sizeof nanosecond) : 0;
}

/* All of the run's time is the user's. */
int32_t sc_linux_getrusage(const struct sc_calls *calls, uint32_t who, uint32_t result)
{
    if ((int32_t)who < USAGE_OF_CHILDREN || (int32_t)who > USAGE_OF_THREAD)
        return -SC_EINVAL;
    if (!result || !sc_transfer_zeros(calls, result, USAGE_BYTES))
        return -SC_EFAULT;
    if ((int32_t)who == USAGE_OF_CHILDREN)
        return 0;
    struct sc_call_time now = time_now(calls);
    uint32_t used[] = {(uint32_t)now.seconds, now.nanoseconds / NS_PER_US};
    return sc_transfer_result(calls, result, used, sizeof used);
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
    if (!request || !sc_transfer_in(calls, request, words, sizeof words))
        return -SC_EFAULT;
    if ((int32_t)clock > LAST_CLOCK || words[1] || words[2] >= NS_PER_SECOND)
        return -SC_EINVAL;
    bool is_deadline = flags & SC_LINUX_SLEEP_UNTIL;
    uint32_t epoch = is_deadline && clock == SC_LINUX_DATE_CLOCK ? SC_PROCESS_EPOCH_SECONDS : 0;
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
