#include "shared/cache/store/release.h"

#include <stddef.h>

#include "shared/cache/step_counts.h"
#include "shared/cache/store/check.h"

enum {
    CHECKED_BYTES = offsetof(struct sc_release_header, check)
};

bool sc_release_fits(const uint32_t *numbers, uint32_t bytes)
{
    uint32_t total = numbers[SC_RELEASE_BYTES], start = numbers[SC_RELEASE_START_BYTES];
    uint32_t slots = numbers[SC_RELEASE_SLOTS];
    return total <= bytes && total <= SC_RELEASE_MOST_BYTES && (total | start) % 4 == 0 && start &&
           start < total && slots && slots < total &&
           sizeof(struct sc_release_header) + start + 4 * slots <= total;
}

static uint32_t header_check(const struct sc_release_header *header, uint32_t offset)
{
    return sc_store_check(SC_CHECK_START + offset, header, CHECKED_BYTES);
}

static enum sc_release_state read_header(const struct sc_nor_flash *flash, uint32_t offset,
                                         struct sc_release_header *header)
{
    if (flash->read(flash->context, offset, header, sizeof *header) < 0)
        return SC_RELEASE_DAMAGED;
    if (header->magic != SC_STORE_MAGIC)
        return SC_RELEASE_ABSENT;
    if (header->version > SC_STORE_VERSION)
        return SC_RELEASE_NEWER;
    if (header->check != header_check(header, offset) ||
        !sc_release_fits(header->numbers, flash->bytes - offset))
        return SC_RELEASE_DAMAGED;
    return header->is_retired == SC_FLASH_ERASED_WORD ? SC_RELEASE_SOUND : SC_RELEASE_ABSENT;
}

enum sc_release_state sc_release_find(const struct sc_nor_flash *flash, struct sc_release *release)
{
    enum sc_release_state best = SC_RELEASE_ABSENT;
    for (uint32_t offset = 0; offset + sizeof release->header <= flash->bytes;
         offset += flash->sector_bytes) {
        struct sc_release_header header;
        enum sc_release_state state = read_header(flash, offset, &header);
        if (state == SC_RELEASE_SOUND &&
            (best != SC_RELEASE_SOUND || header.sequence > release->header.sequence)) {
            release->offset = offset;
            best = read_header(flash, offset, &release->header);
        } else if (best == SC_RELEASE_ABSENT) {
            best = state;
        }
    }
    return best;
}

bool sc_release_start_is_sound(const struct sc_nor_flash *flash, const struct sc_release *release,
                               uint8_t *buffer, uint32_t bytes)
{
    uint32_t check = SC_CHECK_START, offset = sc_release_start_offset(release);
    for (uint32_t left = release->header.numbers[SC_RELEASE_START_BYTES]; left;
         left -= bytes, offset += bytes) {
        bytes = left < bytes ? left : bytes;
        if (flash->read(flash->context, offset, buffer, bytes) < 0)
            return false;
        check = sc_store_check(check, buffer, bytes);
    }
    return check == release->header.numbers[SC_RELEASE_START_CHECK];
}

/* A sector that is blank is spared the time and the wear. */
static int erase_unless_blank(const struct sc_nor_flash *flash, uint32_t sector, uint8_t *buffer,
                              uint32_t bytes)
{
    uint32_t end =
        flash->bytes - sector < flash->sector_bytes ? flash->bytes : sector + flash->sector_bytes;
    for (uint32_t offset = sector; offset < end; offset += bytes) {
        uint32_t all = UINT8_MAX;
        bytes = end - offset < bytes ? end - offset : bytes;
        if (flash->read(flash->context, offset, buffer, bytes) < 0)
            return -1;
        SC_COUNT_STEPS(BLANK_BYTE, bytes);
        for (uint32_t i = 0; i < bytes; i++)
            all &= buffer[i];
        if (all != UINT8_MAX)
            return flash->erase(flash->context, sector);
    }
    return 0;
}

int sc_release_prepare(const struct sc_nor_flash *flash, struct sc_release *release,
                       const struct sc_release *old, uint8_t *buffer, uint32_t bytes)
{
    uint32_t total = release->header.numbers[SC_RELEASE_BYTES];
    release->offset = release->header.sequence = 0;
    if (old) {
        uint32_t after =
            sc_flash_next_sector(flash, old->offset + old->header.numbers[SC_RELEASE_BYTES]);
        release->header.sequence = old->header.sequence + 1;
        if (after + total <= flash->bytes)
            release->offset = after;
        else if (total > old->offset && sc_release_retire(flash, old) < 0)
            return -1;
    }
    for (uint32_t done = 0; done < total; done += flash->sector_bytes) {
        if (erase_unless_blank(flash, release->offset + done, buffer, bytes) < 0)
            return -1;
    }
    return 0;
}

int sc_release_commit(const struct sc_nor_flash *flash, struct sc_release *release)
{
    struct sc_release_header *header = &release->header;
    header->magic = SC_STORE_MAGIC;
    header->version = SC_STORE_VERSION;
    header->check = header_check(header, release->offset);
    header->is_retired = header->was_emptied = SC_FLASH_ERASED_WORD;
    return flash->program(flash->context, release->offset, header,
                          CHECKED_BYTES + sizeof header->check);
}

int sc_release_retire(const struct sc_nor_flash *flash, const struct sc_release *release)
{
    const uint32_t yes = 0;
    return flash->program(flash->context,
                          release->offset + offsetof(struct sc_release_header, is_retired), &yes,
                          sizeof yes);
}
