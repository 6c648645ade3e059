#include "client/firmware/host.h"

#include "shared/guest_calls/text.h"

enum {
    OPEN_TO_READ = 0,
    OPEN_TO_WRITE = 4,
    OPEN_TO_APPEND = 8
};

int32_t sc_host_call_with(uint32_t operation, uint32_t first, uint32_t second, uint32_t third)
{
    uint32_t block[] = {first, second, third};
    return sc_host_call(operation, block);
}

int32_t sc_host_open(const char *path, uint32_t mode)
{
    return sc_host_call_with(SC_SYS_OPEN, (uint32_t)path, mode, sc_text_length(path));
}

/*
 * QEMU's own stdin and stdout serve the guest's UART, and do not block. Where that matters,
 * deploy/qemu-device.sh leaves others open. The console's three modes are QEMU's three streams.
 */
void sc_host_init(void)
{
    if (sc_host_open("/dev/fd/40", OPEN_TO_READ) < 0)
        sc_host_open(":tt", OPEN_TO_READ);
    if (sc_host_open("/dev/fd/41", OPEN_TO_APPEND) < 0)
        sc_host_open(":tt", OPEN_TO_WRITE);
    sc_host_open(":tt", OPEN_TO_APPEND);
}

void sc_host_print(uint32_t handle, const char *text)
{
    sc_host_call_with(SC_SYS_WRITE, handle, (uint32_t)text, sc_text_length(text));
}

uint32_t sc_host_ms(void)
{
    uint64_t nanoseconds;
    sc_host_call(SC_SYS_ELAPSED, &nanoseconds);
    return (uint32_t)(nanoseconds >> 20);
}

_Noreturn void sc_host_exit(uint32_t status)
{
    for (;;)
        sc_host_call_with(SC_SYS_EXIT_EXTENDED, SC_SYS_APPLICATION_EXIT, status, 0);
}
