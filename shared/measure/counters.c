#include "shared/measure/counters.h"

#include "shared/cli/values.h"

#define INFO(field, name, unit) {name, unit},
const struct sc_counter_info sc_counter_info[SC_COUNTER_COUNT] = {SC_COUNTER_LIST(INFO)};

bool sc_counter_is_maximum(size_t counter)
{
    return counter == SC_COUNTER_longest_stall_ns || counter == SC_COUNTER_worst_latency_ns ||
           counter == SC_COUNTER_store_most_erases;
}

sc_sum sc_counter_combine(size_t counter, sc_sum one, sc_sum other)
{
    if (sc_counter_is_maximum(counter))
        return one > other ? one : other;
    return one + other;
}

void sc_totals_add(struct sc_totals *totals, const struct sc_counters *counters)
{
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++)
        totals->values[i] = sc_counter_combine(i, totals->values[i], counters->values[i]);
}

uint64_t sc_cycles_ns(uint64_t cycles, uint64_t cpu_hz)
{
    return (uint64_t)((sc_sum)cycles * SC_NS_PER_SECOND / cpu_hz);
}

uint64_t sc_counters_link_ns(const struct sc_counters *counters)
{
    return counters->code_wait_ns + counters->data_wait_ns + counters->startup_ns;
}

uint64_t sc_counters_busy_cycles(const struct sc_counters *counters)
{
    return counters->cycles + counters->handler_instructions;
}

uint64_t sc_counters_time_ns(const struct sc_counters *counters, uint64_t cpu_hz)
{
    return sc_counters_link_ns(counters) + counters->store_wait_ns + counters->outage_wait_ns +
           counters->sleep_ns + sc_cycles_ns(sc_counters_busy_cycles(counters), cpu_hz);
}

double sc_seconds(sc_sum ns)
{
    return (double)ns / SC_NS_PER_SECOND;
}
