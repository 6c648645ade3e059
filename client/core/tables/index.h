/*
 * Finds code without walking every header. The buffers are divided into equal zones. Each zone
 * knows its first header, and has a signature: a Bloom filter of the guest addresses that the
 * partitions which start in it list. With no zones, every search walks the whole tcache.
 */
#ifndef SC_CORE_TABLES_INDEX_H
#define SC_CORE_TABLES_INDEX_H

#include "client/core/wire/stream.h"
#include "shared/cache/entries.h"

struct sc_found_code {
    sc_cache_offset code; /* 0 if there is none */
    sc_cache_offset partition;
};

struct sc_index {
    sc_cache_offset signatures; /* the first word of each zone, then the second, and so on */
    sc_cache_offset starts;     /* for each zone, how far after its edge the next header is */
    uint16_t zones;
    uint8_t zone_shift;
    uint8_t word_mask;    /* one less than a signature's words */
    bool has_stale_marks; /* something was evicted since the last rebuild */
};

/*
 * These pace themselves by the stream. They leave alone the signatures into which its backlog has
 * spilled.
 */

/* Describes the whole tcache afresh. */
void sc_index_rebuild(struct sc_index *index, const struct sc_tcache *tcache,
                      struct sc_stream *stream);

/* Takes in a partition that has just been placed and read. */
void sc_index_add(const struct sc_index *index, const struct sc_tcache *tcache,
                  struct sc_stream *stream, sc_cache_offset partition);

/* After a reply: makes again the signatures into which the backlog has spilled. */
void sc_index_repair(const struct sc_index *index, const struct sc_tcache *tcache,
                     struct sc_stream *stream);

/* `likely` is a partition to try first, or 0. */
struct sc_found_code sc_index_find(const struct sc_index *index, const struct sc_tcache *tcache,
                                   sc_guest_address address, sc_cache_offset likely);

/* As sc_tcache_holder(). */
sc_cache_offset sc_index_holder(const struct sc_index *index, const struct sc_tcache *tcache,
                                sc_cache_offset offset);

#endif
