#include "shared/report/overview.h"

#include "shared/base/alloc.h"
#include "shared/cli/values.h"

#define NARROWEST_BIN_NS (SC_NS_PER_SECOND / 512)

const enum sc_counter sc_overview_counter[SC_OVERVIEW_SERIES_COUNT] = {
    [SC_OVERVIEW_MISSES] = SC_COUNTER_misses,
    [SC_OVERVIEW_DATA_MISSES] = SC_COUNTER_data_misses,
    [SC_OVERVIEW_EVICTIONS] = SC_COUNTER_evictions,
    [SC_OVERVIEW_CODE_BYTES] = SC_COUNTER_code_bytes,
    [SC_OVERVIEW_DATA_BYTES] = SC_COUNTER_data_bytes,
    [SC_OVERVIEW_UP_BYTES] = SC_COUNTER_up_bytes,
};

uint64_t sc_overview_bin_ns(const struct sc_overview *overview)
{
    return NARROWEST_BIN_NS << overview->doublings;
}

static void double_width(struct sc_overview *overview)
{
    for (size_t series = 0; series < SC_OVERVIEW_SERIES_COUNT; series++) {
        uint64_t *bins = overview->bins[series];
        for (size_t i = 0; i < SC_OVERVIEW_BINS; i++)
            bins[i] = 2 * i < SC_OVERVIEW_BINS ? bins[2 * i] + bins[2 * i + 1] : 0;
    }
    overview->bin_count = (overview->bin_count + 1) / 2;
    overview->doublings++;
}

void sc_overview_add(struct sc_overview *overview, const struct sc_counters *now,
                     const struct sc_counters *before)
{
    uint64_t bin = sc_interval_of(now->time_ns, sc_overview_bin_ns(overview));
    for (; bin >= SC_OVERVIEW_BINS; bin /= 2)
        double_width(overview);
    overview->bin_count = SC_MAX(overview->bin_count, bin + 1);
    for (size_t series = 0; series < SC_OVERVIEW_SERIES_COUNT; series++) {
        enum sc_counter counter = sc_overview_counter[series];
        overview->bins[series][bin] += now->values[counter] - before->values[counter];
    }
}

void sc_overview_merge(struct sc_overview *overview, const struct sc_overview *other)
{
    while (overview->doublings < other->doublings)
        double_width(overview);
    for (size_t i = 0; i < other->bin_count; i++) {
        size_t bin = i >> (overview->doublings - other->doublings);
        overview->bin_count = SC_MAX(overview->bin_count, bin + 1);
        for (size_t series = 0; series < SC_OVERVIEW_SERIES_COUNT; series++)
            overview->bins[series][bin] += other->bins[series][i];
    }
}
