#include "proto/image_file.h"

#include <sodium.h>
#include <string.h>

#include "shared/cache/format.h"

enum {
    MAGIC = 0x53444353, /* "SCDS" */
    WORD_BYTES = 4,
    HASH_BYTES = crypto_generichash_BYTES_MIN,
    END_BYTES = HASH_BYTES + 2 * WORD_BYTES
};

void sc_image_file_append_description(sc_bytes *file, const Sc__Wire__Description *description)
{
    size_t bytes = sc__wire__description__get_packed_size(description);
    uint8_t *at = sc_bytes_extend(file, bytes + END_BYTES);
    sc__wire__description__pack(description, at);
    at += bytes;
    crypto_generichash(at, HASH_BYTES, file->items, file->count - END_BYTES, NULL, 0);
    sc_store32(at + HASH_BYTES, (uint32_t)bytes);
    sc_store32(at + HASH_BYTES + WORD_BYTES, MAGIC);
}

Sc__Wire__Description *sc_image_file_read_description(const uint8_t *file, size_t file_bytes,
                                                      size_t *store_bytes)
{
    *store_bytes = file_bytes;
    if (file_bytes < END_BYTES || sc_load32(file + file_bytes - WORD_BYTES) != MAGIC)
        return NULL;
    size_t end = file_bytes - END_BYTES, bytes = sc_load32(file + end + HASH_BYTES);
    uint8_t hash[HASH_BYTES];
    crypto_generichash(hash, sizeof hash, file, end, NULL, 0);
    if (bytes > end || memcmp(hash, file + end, sizeof hash) != 0)
        return NULL;
    Sc__Wire__Description *description =
        sc__wire__description__unpack(NULL, bytes, file + end - bytes);
    if (description)
        *store_bytes = end - bytes;
    return description;
}
