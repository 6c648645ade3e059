#include "shared/guest_calls/memory.h"

enum {
    MAP_IS_FIXED = 0x10,
    MAP_IS_ANONYMOUS = 0x20,
};

/* `step` is a power of two. */
static uint64_t round_up(uint32_t value, uint32_t step)
{
    return ((uint64_t)value + step - 1) & ~(uint64_t)(step - 1);
}

void sc_process_lay_out(struct sc_process *process, uint32_t heap_start, uint32_t mapped_end,
                        uint32_t stack_top)
{
    process->heap_start = process->heap_end = heap_start;
    process->mapped_start = process->mapped_end = mapped_end;
    process->stack_top = stack_top;
}

uint32_t sc_linux_brk(const struct sc_calls *calls, uint32_t wanted)
{
    const struct sc_call_memory *memory = calls->memory;
    struct sc_process *process = calls->process;
    bool is_below_stack = process->heap_start < process->stack_top;
    if (wanted < process->heap_start || (is_below_stack && wanted > process->mapped_start))
        return process->heap_end;
    uint64_t kept = round_up(wanted, SC_PROCESS_RELEASE_BYTES);
    uint64_t old = round_up(process->heap_end, SC_PROCESS_RELEASE_BYTES);
    if (kept < old)
        memory->release(memory->context, (uint32_t)kept, (uint32_t)(old - kept));
    if (wanted > process->heap_end)
        memory->grant(memory->context, process->heap_end, wanted - process->heap_end);
    process->heap_end = wanted;
    return wanted;
}

uint32_t sc_linux_mmap(const struct sc_calls *calls, uint32_t size, uint32_t flags)
{
    struct sc_process *process = calls->process;
    uint64_t bytes = round_up(size, SC_PROCESS_PAGE_BYTES);
    uint32_t end = process->mapped_start - process->mapped_start % SC_PROCESS_PAGE_BYTES;
    if (!bytes || (flags & (MAP_IS_ANONYMOUS | MAP_IS_FIXED)) != MAP_IS_ANONYMOUS)
        return (uint32_t)-SC_EINVAL;
    if (process->heap_end + bytes > end)
        return (uint32_t)-SC_ENOMEM;
    process->mapped_start = end - (uint32_t)bytes;
    calls->memory->grant(calls->memory->context, process->mapped_start, (uint32_t)bytes);
    return process->mapped_start;
}

/* Only the latest mapping is used again. */
void sc_linux_munmap(const struct sc_calls *calls, uint32_t address, uint32_t size)
{
    struct sc_process *process = calls->process;
    uint64_t bytes = round_up(size, SC_PROCESS_PAGE_BYTES);
    if (address == process->mapped_start && address + bytes <= process->mapped_end) {
        calls->memory->release(calls->memory->context, address, (uint32_t)bytes);
        process->mapped_start += (uint32_t)bytes;
    }
}
