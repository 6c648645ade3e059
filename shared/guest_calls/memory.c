#include "shared/guest_calls/memory.h"

#include "shared/guest_calls/mappings.h"
#include "shared/guest_calls/streams.h"
#include "shared/guest_calls/transfer.h"

enum {
    PAGES_ARE_WRITABLE = 2,
    MAP_IS_SHARED = 1,
    MAP_IS_FIXED = 0x10,
    MAP_IS_ANONYMOUS = 0x20,
    REMAP_MAY_MOVE = 1,
    ADVICE_DISCARD = 4,
    LAST_ADVICE = 25,
    COPY_WORDS = 8,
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

/* 0 for a size that is 0 or that no memory could have. */
static uint32_t whole_pages(uint32_t size)
{
    return (uint32_t)round_up(size, SC_PROCESS_PAGE_BYTES);
}

int32_t sc_linux_check_pages(uint32_t address)
{
    return address % SC_PROCESS_PAGE_BYTES ? -SC_EINVAL : 0;
}

/* Zeros pages of the heap or the mappings. False for any others. */
static bool renew_pages(const struct sc_calls *calls, uint32_t address, uint32_t bytes)
{
    const struct sc_process *process = calls->process;
    bool is_heap = address >= process->heap_start && (uint64_t)address + bytes <= process->heap_end;
    if (!is_heap && !sc_mappings_are_taken(calls, address, bytes))
        return false;
    calls->memory->release(calls->memory->context, address, bytes);
    calls->memory->grant(calls->memory->context, address, bytes);
    return true;
}

/* A file is mapped by copying it, so stores cannot reach it. */
static int32_t check_mapped_file(const struct sc_handles *handles, const uint32_t *a)
{
    struct sc_file_status status;
    int32_t error = sc_handles_describe(handles, a[4], &status);
    if (error)
        return error;
    if (!(sc_handles_flags(handles, a[4]) & SC_OPEN_READ))
        return -SC_EACCES;
    bool shares_stores = a[3] & MAP_IS_SHARED && a[2] & PAGES_ARE_WRITABLE;
    return status.type != SC_FILE_REGULAR || shares_stores ? -SC_ENODEV : 0;
}

static int32_t fill_from_file(const struct sc_calls *calls, uint32_t handle, uint32_t first_page,
                              uint32_t address, uint32_t bytes)
{
    const struct sc_handles *handles = calls->handles;
    long before = sc_handles_seek(handles, handle, 0, SC_SEEK_CURRENT);
    if (sc_handles_seek(handles, handle, (int64_t)first_page * SC_PROCESS_PAGE_BYTES, SC_SEEK_SET) <
        0)
        return -SC_EINVAL;
    int32_t moved = sc_linux_read(calls, handle, address, bytes);
    sc_handles_seek(handles, handle, before, SC_SEEK_SET);
    return moved;
}

/* The arguments are an address, a size, rights, flags, a handle and the file's first page. */
uint32_t sc_linux_mmap(const struct sc_calls *calls, const uint32_t *a)
{
    uint32_t address = a[0], bytes = whole_pages(a[1]), flags = a[3];
    int32_t error = flags & MAP_IS_ANONYMOUS ? 0 : check_mapped_file(calls->handles, a);
    if (error || !bytes)
        return (uint32_t)(error ? error : a[1] ? -SC_ENOMEM : -SC_EINVAL);
    if (flags & MAP_IS_FIXED) {
        if (sc_linux_check_pages(address) || !renew_pages(calls, address, bytes))
            return (uint32_t)-SC_EINVAL;
    } else {
        address = sc_mappings_take(calls, bytes);
        if (!address)
            return (uint32_t)-SC_ENOMEM;
    }
    if (flags & MAP_IS_ANONYMOUS)
        return address;
    int32_t moved = fill_from_file(calls, a[4], a[5], address, bytes);
    if (moved < 0)
        sc_mappings_give_back(calls, address, bytes);
    return moved < 0 ? (uint32_t)moved : address;
}

/* Zeros are there already, and writing them would count against the guest's RAM. */
static void copy_to_new_pages(const struct sc_calls *calls, uint32_t from, uint32_t to,
                              uint32_t bytes)
{
    uint32_t words[COPY_WORDS];
    for (uint32_t done = 0; done < bytes; done += sizeof words) {
        uint32_t set_bits = 0;
        if (!sc_transfer_in(calls, from + done, words, sizeof words))
            return;
        for (uint32_t i = 0; i < COPY_WORDS; i++)
            set_bits |= words[i];
        if (set_bits && !sc_transfer_out(calls, to + done, words, sizeof words))
            return;
    }
}

/* The arguments are an address, the old and the new size, and flags. To grow, it must move. */
uint32_t sc_linux_mremap(const struct sc_calls *calls, const uint32_t *a)
{
    uint32_t address = a[0], old = whole_pages(a[1]), bytes = whole_pages(a[2]), flags = a[3];
    if (sc_linux_check_pages(address) || !old || !bytes || flags > REMAP_MAY_MOVE)
        return (uint32_t)-SC_EINVAL;
    if (!sc_mappings_are_taken(calls, address, old))
        return (uint32_t)-SC_EFAULT;
    if (bytes <= old) {
        sc_mappings_give_back(calls, address + bytes, old - bytes);
        return address;
    }
    if (flags && !sc_transfer_check(calls, address, old))
        return (uint32_t)-SC_EFAULT;
    uint32_t moved = flags ? sc_mappings_take(calls, bytes) : 0;
    if (!moved)
        return (uint32_t)-SC_ENOMEM;
    copy_to_new_pages(calls, address, moved, old);
    sc_mappings_give_back(calls, address, old);
    return moved;
}

int32_t sc_linux_munmap(const struct sc_calls *calls, uint32_t address, uint32_t size)
{
    if (sc_linux_check_pages(address) || !whole_pages(size))
        return -SC_EINVAL;
    sc_mappings_give_back(calls, address, whole_pages(size));
    return 0;
}

int32_t sc_linux_madvise(const struct sc_calls *calls, uint32_t address, uint32_t size,
                         uint32_t advice)
{
    if (sc_linux_check_pages(address) || advice > LAST_ADVICE)
        return -SC_EINVAL;
    bool discards = advice == ADVICE_DISCARD && size;
    return discards && !renew_pages(calls, address, whole_pages(size)) ? -SC_ENOMEM : 0;
}
