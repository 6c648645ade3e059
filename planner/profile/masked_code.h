/* The code that ran while no interrupt could be taken: handlers and critical sections. */
#ifndef SC_PROFILE_MASKED_CODE_H
#define SC_PROFILE_MASKED_CODE_H

#include "shared/base/index_map.h"
#include "shared/machine/cpu.h"

/* The part of a run from the instruction at `from` through that at `last`. */
struct sc_masked_span {
    uint32_t run, from;
    uint32_t last; /* UINT32_MAX for the run's transfer */
    /* The masked stretches that it ran in, of each kind. */
    uint64_t handlers, sections;
    uint64_t seen_in; /* the latest stretch, counted from 1 */
};

/*
 * Start-up is left out, and so is a stretch that never ends, as when the guest shuts down. All
 * zeros is empty.
 */
struct sc_masked_code {
    SC_ARRAY(struct sc_masked_span) spans;
    struct sc_index_map by_hash;
    uint64_t stretches;
};

/* Follows one training run. Set `code`, zero the rest, and close it. */
struct sc_mask_watcher {
    struct sc_masked_code *code;
    bool was_unmasked, is_in_stretch, is_in_handler;
    uint32_t run, from;
    sc_numbers spans; /* of the stretch so far */
};

/* A control transfer has led to `run`. */
void sc_mask_watcher_enter(struct sc_mask_watcher *watcher, uint32_t run);

/* `run` is the one that `event.to` lies in. */
void sc_mask_watcher_note(struct sc_mask_watcher *watcher, struct sc_trace_event event,
                          uint32_t run);

void sc_mask_watcher_close(struct sc_mask_watcher *watcher);
void sc_masked_code_free(struct sc_masked_code *code);

#endif
