#include "shared/guest_calls/waits.h"

#include "shared/guest_calls/time.h"
#include "shared/guest_calls/transfer.h"

enum {
    POLL_READABLE = 0x41,
    POLL_WRITABLE = 0x104,
    POLL_NOT_OPEN = 0x20,
};

enum {
    FUTEX_WAIT = 0,
    FUTEX_WAKE = 1,
    FUTEX_REQUEUE = 3,
    FUTEX_WAIT_UNTIL = 9,
    FUTEX_WAKE_SOME = 10,
    FUTEX_IS_PRIVATE = 128,
    FUTEX_USES_DATE = 256,
};

/* struct pollfd */
struct poll_request {
    int32_t handle;
    uint16_t wanted, found;
};

/* Nothing else runs, so only the timeout can end a wait. */
static int32_t wait_out(const struct sc_calls *calls, uint32_t clock, uint32_t flags,
                        uint32_t timeout)
{
    if (timeout)
        return sc_linux_clock_nanosleep(calls, clock, flags, timeout);
    calls->system->end(calls->system->context, SC_CALL_ENDLESS_WAIT, 0);
    return 0;
}

/* The console counts as ready, since a read of it waits by itself. */
static uint16_t ready_events(const struct sc_handles *handles, struct poll_request request)
{
    int32_t flags = sc_handles_flags(handles, (uint32_t)request.handle);
    if (flags < 0)
        return request.handle < 0 ? 0 : POLL_NOT_OPEN;
    if (sc_handles_file(handles, (uint32_t)request.handle) >= 0)
        return request.wanted & (POLL_READABLE | POLL_WRITABLE);
    return request.wanted & (flags & SC_OPEN_READ ? POLL_READABLE : POLL_WRITABLE);
}

int32_t sc_linux_ppoll(const struct sc_calls *calls, uint32_t requests, uint32_t count,
                       uint32_t timeout)
{
    struct poll_request request;
    int32_t ready = 0;
    if (count > calls->handles->limit)
        return -SC_EINVAL;
    if ((count && !requests) ||
        !sc_transfer_check(calls, requests, count * (uint32_t)sizeof request) ||
        (timeout && !sc_transfer_check(calls, timeout, SC_LINUX_TIME_BYTES)))
        return -SC_EFAULT;
    for (; count; count--, requests += (uint32_t)sizeof request) {
        if (!sc_transfer_in(calls, requests, &request, sizeof request))
            return -SC_EFAULT;
        request.found = ready_events(calls->handles, request);
        ready += request.found != 0;
        sc_transfer_out(calls, requests, &request, sizeof request);
    }
    return ready ? ready : wait_out(calls, SC_LINUX_STEADY_CLOCK, 0, timeout);
}

int32_t sc_linux_futex(const struct sc_calls *calls, uint32_t address, uint32_t operation,
                       uint32_t expected, uint32_t timeout)
{
    uint32_t command = operation & ~(uint32_t)(FUTEX_IS_PRIVATE | FUTEX_USES_DATE), value;
    if (address % sizeof value)
        return -SC_EINVAL;
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_SOME || command == FUTEX_REQUEUE)
        return 0;
    if (command != FUTEX_WAIT && command != FUTEX_WAIT_UNTIL)
        return -SC_ENOSYS;
    if (!address || !sc_transfer_in(calls, address, &value, sizeof value))
        return -SC_EFAULT;
    if (value != expected)
        return -SC_EAGAIN;
    int32_t error =
        wait_out(calls, operation & FUTEX_USES_DATE ? SC_LINUX_DATE_CLOCK : SC_LINUX_STEADY_CLOCK,
                 command == FUTEX_WAIT_UNTIL ? SC_LINUX_SLEEP_UNTIL : 0, timeout);
    return error ? error : -SC_ETIMEDOUT;
}
