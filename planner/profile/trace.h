/*
 * Where a guest went, compactly. A run is code from a jump target through the next transfer. A
 * path is a few runs in a row, stored once; its last address is the first of the next path. A
 * trace is a row of paths with repeat counts, packed with LZ4.
 */
#ifndef SC_PROFILE_TRACE_H
#define SC_PROFILE_TRACE_H

#include "shared/base/bytes.h"
#include "shared/base/index_map.h"

struct sc_path {
    uint32_t first, count; /* in `addresses` */
    uint64_t uses;
};

/* The paths of one or more traces. All zeros is empty. */
struct sc_paths {
    SC_ARRAY(struct sc_path) paths;
    sc_numbers addresses;
    struct sc_index_map by_hash;
};

struct sc_record {
    uint32_t path, repeats;
};

typedef SC_ARRAY(struct sc_record) sc_records;

/* All zeros is empty. */
struct sc_trace {
    SC_ARRAY(sc_bytes) chunks;
    sc_records newest; /* not packed yet */
    uint64_t record_count;
    uint32_t last_run, final_pc; /* it ended in this run, at this instruction */
    uint64_t call_instructions;  /* what a board's handler would retire for the whole run's calls */
    /* For a sample: how many records each stands for, and its paths need not meet. Else 0. */
    double sample_weight;
};

typedef SC_ARRAY(struct sc_trace) sc_traces;

/* The index of the path with these addresses, which is added if new. */
uint32_t sc_paths_intern(struct sc_paths *paths, const uint32_t *addresses, uint32_t count);
void sc_paths_free(struct sc_paths *paths);

void sc_trace_append(struct sc_trace *trace, struct sc_record record);
void sc_trace_free(struct sc_trace *trace);
void sc_traces_free(sc_traces *traces);

/* Start with `trace` set and the rest zero, and close it. */
struct sc_trace_reader {
    const struct sc_trace *trace;
    size_t next_chunk;
    struct sc_record *unpacked;
};

/* Gives the next batch of records, and returns how many; 0 at the end. */
size_t sc_trace_read(struct sc_trace_reader *reader, const struct sc_record **records);
void sc_trace_reader_close(struct sc_trace_reader *reader);

/* Evenly spread windows with about `record_count` records in all, or the whole of a short trace. */
struct sc_trace sc_trace_sample(const struct sc_trace *trace, uint64_t record_count);

#endif
