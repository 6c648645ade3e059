#include "planner/profile/masked_code.h"

#include <stdlib.h>

static uint32_t intern(struct sc_masked_code *code, uint32_t run, uint32_t from, uint32_t last)
{
    for (uint64_t hash = sc_pair_key(from, last) * 0x9fb21c651e98df25u + run;; hash++) {
        uint32_t index = sc_index_map_add(&code->by_hash, hash, code->spans.count);
        if (index == code->spans.count)
            SC_PUSH(code->spans, (struct sc_masked_span){.run = run, .from = from, .last = last});
        const struct sc_masked_span *span = &code->spans.items[index];
        if (span->run == run && span->from == from && span->last == last)
            return index;
    }
}

static void end_span(struct sc_mask_watcher *watcher, uint32_t last)
{
    struct sc_masked_code *code = watcher->code;
    if (!watcher->is_in_stretch)
        return;
    uint32_t index = intern(code, watcher->run, watcher->from, last);
    if (code->spans.items[index].seen_in != code->stretches)
        SC_PUSH(watcher->spans, index);
    code->spans.items[index].seen_in = code->stretches;
}

static void end_stretch(struct sc_mask_watcher *watcher, bool is_handler)
{
    for (size_t i = 0; i < watcher->spans.count; i++) {
        struct sc_masked_span *span = &watcher->code->spans.items[watcher->spans.items[i]];
        span->handlers += is_handler;
        span->sections += !is_handler;
    }
    watcher->spans.count = 0;
    watcher->is_in_stretch = watcher->is_in_handler = false;
}

void sc_mask_watcher_enter(struct sc_mask_watcher *watcher, uint32_t run)
{
    end_span(watcher, UINT32_MAX);
    watcher->run = watcher->from = run;
}

void sc_mask_watcher_note(struct sc_mask_watcher *watcher, struct sc_trace_event event,
                          uint32_t run)
{
    bool is_trap = event.kind == SC_EVENT_INTERRUPT || event.kind == SC_EVENT_EXCEPTION;
    bool is_return = event.kind == SC_EVENT_TRAP_RETURN;
    end_span(watcher, event.at);
    /* A handler that lets others nest masks again before it returns. */
    if (is_return || !event.is_masked || (is_trap && !watcher->is_in_handler))
        end_stretch(watcher, watcher->is_in_handler || is_return);
    watcher->was_unmasked |= !event.is_masked;
    watcher->is_in_handler |= is_trap;
    if (event.is_masked && !watcher->is_in_stretch && (is_trap || watcher->was_unmasked)) {
        watcher->is_in_stretch = true;
        watcher->code->stretches++;
    }
    watcher->run = run;
    watcher->from = event.to;
}

void sc_mask_watcher_close(struct sc_mask_watcher *watcher)
{
    free(watcher->spans.items);
}

void sc_masked_code_free(struct sc_masked_code *code)
{
    free(code->spans.items);
    sc_index_map_free(&code->by_hash);
}
