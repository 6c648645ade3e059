#include "shared/guest_calls/system.h"

#include "shared/guest_calls/text.h"
#include "shared/guest_calls/transfer.h"

enum {
    NAME_FIELD_BYTES = 65,
    LIMIT_STACK = 3,
    LIMIT_HANDLES = 7,
    LIMIT_COUNT = 16,
    RANDOM_FLAGS = 7,
    MAX_RANDOM_BYTES = (1 << 25) - 1, /* for one call, as under Linux */
};

int32_t sc_linux_uname(const struct sc_calls *calls, uint32_t result)
{
    static const char *const fields[] = {"Linux", "guest", "6.1.0", "SoftCache", "riscv32", ""};
    for (uint32_t i = 0; i < sizeof fields / sizeof *fields; i++, result += NAME_FIELD_BYTES) {
        if (!result || !sc_transfer_zeros(calls, result, NAME_FIELD_BYTES))
            return -SC_EFAULT;
        sc_transfer_out(calls, result, fields[i], sc_text_length(fields[i]));
    }
    return 0;
}

int32_t sc_linux_prlimit(const struct sc_calls *calls, uint32_t pid, uint32_t resource,
                         uint32_t wanted, uint32_t result)
{
    if (pid > SC_GUEST_PID)
        return -SC_ESRCH;
    if (resource >= LIMIT_COUNT)
        return -SC_EINVAL;
    if (wanted)
        return -SC_EPERM;
    uint64_t limit = resource == LIMIT_STACK     ? SC_PROCESS_STACK_BYTES
                     : resource == LIMIT_HANDLES ? calls->handles->limit
                                                 : UINT64_MAX;
    uint64_t soft_and_hard[] = {limit, limit};
    return result ? sc_transfer_result(calls, result, soft_and_hard, sizeof soft_and_hard) : 0;
}

int32_t sc_linux_sched_getaffinity(const struct sc_calls *calls, uint32_t pid, uint32_t size,
                                   uint32_t result)
{
    static const uint32_t one_processor = 1;
    if (!size || size % sizeof one_processor)
        return -SC_EINVAL;
    if (pid > SC_GUEST_PID)
        return -SC_ESRCH;
    int32_t error = sc_transfer_result(calls, result, &one_processor, sizeof one_processor);
    return error ? error : (int32_t)sizeof one_processor;
}

/* A counter, stirred. It does not start again, so a guest that seeks an unused name finds one. */
static uint32_t next_random_word(struct sc_process *process)
{
    uint32_t word = ++process->random_words;
    for (uint32_t round = 0; round < 3; round++) {
        word *= 0x9e3779b1U;
        word ^= word >> 15;
    }
    return word;
}

int32_t sc_linux_getrandom(const struct sc_calls *calls, uint32_t result, uint32_t size,
                           uint32_t flags)
{
    if (flags > RANDOM_FLAGS)
        return -SC_EINVAL;
    if (size > MAX_RANDOM_BYTES)
        size = MAX_RANDOM_BYTES;
    for (uint32_t done = 0; done < size; done += sizeof(uint32_t)) {
        uint32_t word = next_random_word(calls->process), left = size - done;
        if (sc_transfer_result(calls, result + done, &word,
                               left < sizeof word ? left : sizeof word))
            return -SC_EFAULT;
    }
    return (int32_t)size;
}
