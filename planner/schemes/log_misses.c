#include "planner/schemes/log_misses.h"

static void append(void *context, const struct sc_replayed_miss *miss)
{
    sc_miss_log *log = context;
    uint32_t id = miss->delivery->parcels.items[0].partition->id;
    SC_PUSH(*log, (struct sc_logged_miss){
                      .guest_address = miss->delivery->missed_guest_address,
                      .partition = id < miss->stage->layout->partitions.count ? id : SC_NONE,
                      .weight = (float)miss->weight,
                      .is_repeat = miss->is_repeat,
                  });
}

sc_miss_log sc_log_misses(struct sc_plan_context *context, const struct sc_stage *stage,
                          const sc_traces *traces)
{
    sc_miss_log log = {0};
    for (size_t i = 0; i < traces->count; i++) {
        struct sc_replay replay = {.observe = append, .context = &log};
        SC_PUSH(log, (struct sc_logged_miss){.guest_address = SC_LOG_START, .partition = SC_NONE});
        sc_plan_context_replay(context, stage, &(sc_traces){&traces->items[i], 1, 1}, &replay);
    }
    return log;
}
