#include "shared/guest_calls/transfer.h"

#include <stddef.h>

#include "shared/cache/step_counts.h"

bool sc_transfer_word(const struct sc_calls *calls, uint32_t address, uint32_t word)
{
    return sc_transfer_out(calls, address, &word, sizeof word);
}

bool sc_transfer_zeros(const struct sc_calls *calls, uint32_t address, uint32_t size)
{
    static const uint8_t zeros[32];
    for (uint32_t done = 0, part; done < size; done += part) {
        part = size - done < sizeof zeros ? size - done : sizeof zeros;
        if (!sc_transfer_out(calls, address + done, zeros, part))
            return false;
    }
    return true;
}

bool sc_transfer_check(const struct sc_calls *calls, uint32_t address, uint32_t size)
{
    const struct sc_call_memory *memory = calls->memory;
    return !memory->check || memory->check(memory->context, address, size);
}

int32_t sc_transfer_result(const struct sc_calls *calls, uint32_t address, const void *bytes,
                           uint32_t size)
{
    return address && sc_transfer_out(calls, address, bytes, size) ? 0 : -SC_EFAULT;
}

static bool is_in_place(const struct sc_calls *calls)
{
    return calls->memory->locate != NULL;
}

/* The guest's own bytes, or the buffer that stands in for them. */
static char *place_for(const struct sc_calls *calls, uint32_t address, uint32_t buffer)
{
    const struct sc_call_memory *memory = calls->memory;
    return is_in_place(calls) ? memory->locate(memory->context, address) : calls->buffers[buffer];
}

static uint32_t next_part(const struct sc_calls *calls, uint32_t left)
{
    uint32_t most = is_in_place(calls) ? INT32_MAX : calls->buffer_bytes;
    return left < most ? left : most;
}

/* Returns NULL if the bytes cannot be read. */
static const char *fetch_part(const struct sc_calls *calls, uint32_t address, uint32_t size)
{
    char *bytes = place_for(calls, address, 0);
    return is_in_place(calls) || sc_transfer_in(calls, address, bytes, size) ? bytes : NULL;
}

int32_t sc_transfer_path(const struct sc_calls *calls, uint32_t address, uint32_t buffer,
                         const char **path)
{
    char *text = place_for(calls, address, buffer);
    *path = text;
    if (is_in_place(calls))
        return text ? 0 : -SC_EFAULT;
    for (uint32_t i = 0; i < calls->buffer_bytes; i++) {
        if (!sc_transfer_in(calls, address + i, &text[i], 1))
            return -SC_EFAULT;
        if (!text[i])
            return 0;
    }
    return -SC_ENAMETOOLONG;
}

int32_t sc_transfer_counted_path(const struct sc_calls *calls, uint32_t address, uint32_t length,
                                 uint32_t buffer, const char **path)
{
    char *text = place_for(calls, address, buffer);
    *path = text;
    if (is_in_place(calls))
        return !text ? -SC_EFAULT : text[length] ? -SC_EINVAL : 0;
    if (length >= calls->buffer_bytes)
        return -SC_ENAMETOOLONG;
    text[length] = '\0';
    return sc_transfer_in(calls, address, text, length) ? 0 : -SC_EFAULT;
}

int64_t sc_transfer_from_file(const struct sc_calls *calls, uint32_t handle, uint32_t address,
                              uint32_t size)
{
    uint32_t done = 0, part;
    long moved;
    SC_COUNT_STEPS(TRANSFER, 1);
    do {
        char *bytes = place_for(calls, address + done, 0);
        part = next_part(calls, size - done);
        moved = sc_handles_read(calls->handles, handle, bytes, part);
        if (moved < 0)
            return done ? (int64_t)done : moved;
        if (!is_in_place(calls) && !sc_transfer_out(calls, address + done, bytes, (uint32_t)moved))
            return -SC_EFAULT;
        done += (uint32_t)moved;
    } while ((uint32_t)moved == part && done < size);
    return done;
}

int64_t sc_transfer_to_file(const struct sc_calls *calls, uint32_t handle, uint32_t address,
                            uint32_t size)
{
    uint32_t done = 0, part;
    long moved;
    SC_COUNT_STEPS(TRANSFER, 1);
    if (!sc_transfer_check(calls, address, size))
        return -SC_EFAULT;
    do {
        part = next_part(calls, size - done);
        const char *bytes = fetch_part(calls, address + done, part);
        if (!bytes && part)
            return -SC_EFAULT;
        moved = sc_handles_write(calls->handles, handle, bytes, part);
        if (moved < 0)
            return done ? (int64_t)done : moved;
        done += (uint32_t)moved;
    } while ((uint32_t)moved == part && done < size);
    return done;
}

void sc_transfer_to_console(const struct sc_calls *calls, uint32_t address, uint32_t size)
{
    const struct sc_handles *handles = calls->handles;
    for (uint32_t done = 0, part; done < size; done += part) {
        part = next_part(calls, size - done);
        const char *bytes = fetch_part(calls, address + done, part);
        if (!bytes)
            return;
        SC_COUNT_STEPS(CONSOLE_ACCESS, 1);
        handles->ops->write_console(handles->context, SC_STDOUT, bytes, part);
    }
}
