/*
 * The blocks that should never wait for the link, most urgent first. Every plan pins the functions
 * of --pin and the trees, and then as many more of these as its cache can spare.
 */
#ifndef SC_PINS_PINS_H
#define SC_PINS_PINS_H

#include "planner/partition/fast_paths.h"
#include "planner/partition/layout.h"
#include "planner/profile/analysis.h"

/*
 * Paging makes common what training seldom sees, such as a tick while the scheduler is locked. So a
 * handler's cold paths, which are short, come before the critical sections.
 */
enum sc_pin_tier {
    SC_PIN_TREES,         /* of --pin-tree */
    SC_PIN_HANDLERS,      /* what ran at interrupt level in training */
    SC_PIN_HANDLER_PATHS, /* the rest of those functions that can run there */
    SC_PIN_SECTIONS,      /* what ran in critical sections */
    SC_PIN_SECTION_PATHS, /* the rest of all those functions that can run masked */
    SC_PIN_COLD_CALLS,    /* other functions that can, and critical sections that never ran */
    SC_PIN_TIERS,
};

/* Why a block is wanted. All zeros is not at all. */
struct sc_pin_reasons {
    bool is_in_tree;
    bool is_in_handler, is_in_section; /* it ran there, or can be reached there */
    uint64_t handlers, sections;       /* about how many of each it ran in */
    bool is_listed;                    /* in `order` */
};

struct sc_pins {
    struct sc_pin_reasons *reasons; /* for each block */
    sc_numbers order;               /* blocks */
    size_t tier_ends[SC_PIN_TIERS]; /* in `order` */
    size_t usual_end; /* of the handlers' usual paths: a pin of less would not make a tick timely */
    struct sc_fast_paths fast_paths; /* the same in every plan, as pins outlast a stage */
};

/* Sets `analysis->pins`, even on failure. Fails if --pin or --pin-tree names no function. */
int sc_pins_find(struct sc_analysis *analysis, struct sc_failure *failure);
void sc_pins_free(struct sc_pins *pins);

static inline size_t sc_pins_tier_start(const struct sc_pins *pins, enum sc_pin_tier tier)
{
    return tier ? pins->tier_ends[tier - 1] : 0;
}

/* Whether the guest has code that is pinned by itself where there is room. */
static inline bool sc_pins_are_automatic(const struct sc_pins *pins)
{
    return pins->order.count > pins->tier_ends[SC_PIN_TREES];
}

/* Whether the block ends in a call or jump whose targets the code does not show. */
static inline bool sc_block_hides_targets(const struct sc_block *block)
{
    return block->transfer.kind == SC_TRANSFER_INDIRECT_CALL ||
           (block->transfer.kind == SC_TRANSFER_INDIRECT_JUMP && !block->case_count);
}

/* The address of a block's last instruction. */
sc_guest_address sc_block_last_address(const struct sc_code_map *map, const struct sc_block *block);

/* Where a function ends. A symbol with no size reaches as far as the blocks that belong to it. */
sc_guest_address sc_function_end(const struct sc_code_map *map, const struct sc_symbol *symbol);

/* A layout that pins the functions of --pin and the first `count` blocks of the order. */
struct sc_layout *sc_pins_cut(const struct sc_analysis *analysis, struct sc_translator translator,
                              size_t count);

#endif
