/* SipHash-2-4, a byte at a time, so that a reply can be checked as it streams past. */
#ifndef SC_CORE_WIRE_SIPHASH_H
#define SC_CORE_WIRE_SIPHASH_H

#include <stdint.h>

struct sc_siphash {
    uint64_t state[4];
    uint64_t pending; /* the bytes of the word that is being filled */
    uint32_t count;
};

void sc_siphash_begin(struct sc_siphash *hash, const uint8_t key[16]);
void sc_siphash_add(struct sc_siphash *hash, uint8_t byte);
void sc_siphash_finish(struct sc_siphash *hash, uint8_t digest[8]);

#endif
