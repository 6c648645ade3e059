#include "planner/tool/explain_store.h"

#include "shared/cache/store/log.h"
#include "shared/cli/format.h"
#include "shared/report/json_write.h"

/* In a fuller index, a key may find no slot near its own. */
static const double MOST_INDEX_LOAD = 0.8;

static uint32_t least_store_bytes(const struct sc_stored_plan *stored, uint32_t sector_bytes,
                                  uint64_t record_bytes, uint64_t keys)
{
    uint32_t numbers[SC_RELEASE_NUMBERS];
    for (uint32_t bytes = sector_bytes; bytes <= SC_RELEASE_MOST_BYTES; bytes += sector_bytes) {
        if (!sc_stored_plan_offer(stored, stored->plan->cache_bytes, bytes, numbers))
            continue;
        uint64_t needed = sizeof(struct sc_release_header) + stored->start.count +
                          (uint64_t)SC_LOG_SLOT_BYTES * numbers[SC_RELEASE_SLOTS] + record_bytes;
        if (needed <= numbers[SC_RELEASE_BYTES] &&
            (double)keys <= MOST_INDEX_LOAD * numbers[SC_RELEASE_SLOTS])
            return bytes;
    }
    return 0;
}

struct sc_store_explanation sc_explain_store(const struct sc_invocation *invocation,
                                             const struct sc_plan *plan,
                                             const struct sc_counters *counters)
{
    const struct sc_run_options *run = &invocation->run;
    struct sc_walkers walkers = {.paths = &invocation->measured.paths};
    struct sc_replay ample = {.walkers = &walkers,
                              .link = &run->link,
                              .image = sc_planner_image(invocation->planner, plan),
                              .flash = &run->flash,
                              .has_decoder = !invocation->lacks_decoder,
                              .store_bytes = SC_RELEASE_MOST_BYTES};
    sc_replay_run(&ample, plan, &invocation->measured.traces.items[0]);
    sc_walkers_free(&walkers);

    struct sc_stored_plan *stored = sc_stored_plan_new(plan, ample.image, 0, ample.has_decoder);
    uint32_t sector_bytes = (uint32_t)run->flash.sector_bytes;
    struct sc_store_explanation store = {
        .store_bytes = run->store_bytes,
        .counters = *counters,
        .energy_j = sc_flash_energy_j(&run->flash, counters),
        .run_bytes = least_store_bytes(stored, sector_bytes, ample.stored_bytes, ample.stored_keys),
        .program_bytes =
            least_store_bytes(stored, sector_bytes, stored->record_bytes, stored->keys),
    };
    store.program_bytes = SC_MAX(store.program_bytes, store.run_bytes);
    sc_stored_plan_free(stored);
    return store;
}

void sc_store_explanation_write_text(const struct sc_store_explanation *store, FILE *out)
{
    const struct sc_counters *counters = &store->counters;
    fprintf(out, "Store: %s", sc_format_size((double)store->store_bytes).text);
    if (!counters->store_reads)
        fputs(", which is too small for the data image and the welcome, and goes unused\n", out);
    else
        fprintf(out, ", blank at first: %s hits, %s of waiting, %s written, %s erases, %s\n",
                sc_format_count((double)counters->store_hits).text,
                sc_format_time(sc_seconds(counters->store_wait_ns)).text,
                sc_format_size((double)counters->store_written_bytes).text,
                sc_format_count((double)counters->store_erases).text,
                sc_format_metric(store->energy_j, "J").text);
    if (store->run_bytes)
        fprintf(out,
                "A store of %s (--store %u) holds what this run needs, and one of %s all the "
                "code that was found.\n\n",
                sc_format_size(store->run_bytes).text, store->run_bytes,
                sc_format_size(store->program_bytes).text);
    else
        fputs("No store holds all that this run needs.\n\n", out);
}

json_t *sc_store_explanation_json(const struct sc_store_explanation *store)
{
    static const enum sc_counter counters[] = {
        SC_COUNTER_data_bytes, SC_COUNTER_store_hits, SC_COUNTER_store_wait_ns,
        SC_COUNTER_store_written_bytes, SC_COUNTER_store_erases};
    json_t *object = json_object();
    sc_json_set_value(object, "size_bytes", store->store_bytes, SC_UNIT_BYTES);
    for (size_t i = 0; i < SC_COUNT(counters); i++) {
        const struct sc_counter_info *info = &sc_counter_info[counters[i]];
        sc_json_set_value(object, info->name, store->counters.values[counters[i]], info->unit);
    }
    json_object_set_new(object, "flash_j", sc_json_real(store->energy_j));
    sc_json_set_value(object, "holds_run_bytes", store->run_bytes, SC_UNIT_BYTES);
    sc_json_set_value(object, "holds_program_bytes", store->program_bytes, SC_UNIT_BYTES);
    return object;
}
