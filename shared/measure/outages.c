#include "shared/measure/outages.h"

#include <stdlib.h>
#include <string.h>

/* A device's other times must still fit in 64 bits of nanoseconds. */
#define LATEST_END_NS (SC_NS_PER_SECOND * 86400 * 36500)

struct sc_outage sc_outages_next(const sc_outages *outages, uint64_t now_ns)
{
    size_t low = 0, high = outages->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (outages->items[middle].end_ns <= now_ns)
            low = middle + 1;
        else
            high = middle;
    }
    return low < outages->count ? outages->items[low]
                                : (struct sc_outage){SC_NEVER_NS, SC_NEVER_NS};
}

static int by_start(const void *left, const void *right)
{
    const struct sc_outage *a = left, *b = right;
    return SC_ORDER(a->start_ns, b->start_ns);
}

static void add(sc_outages *outages, struct sc_outage added)
{
    SC_PUSH(*outages, added);
    sc_sort(outages->items, outages->count, sizeof added, by_start);
    struct sc_outage *last = outages->items;
    for (size_t i = 1; i < outages->count; i++) {
        if (outages->items[i].start_ns <= last->end_ns)
            last->end_ns = SC_MAX(last->end_ns, outages->items[i].end_ns);
        else
            *++last = outages->items[i];
    }
    outages->count = (size_t)(last - outages->items) + 1;
}

static int parse(char *text, struct sc_outage *outage, struct sc_failure *failure)
{
    char *plus = strchr(text, '+');
    uint64_t length_ns;
    if (!plus)
        return sc_fail(failure, "'%.100s' is not START+LENGTH; write for example 2h+30min", text);
    *plus = '\0';
    if (sc_parse_time(text, &outage->start_ns, failure) < 0 ||
        sc_parse_time(plus + 1, &length_ns, failure) < 0)
        return sc_fail(failure, "%s, as in 2h+30min", failure->message);
    if (!length_ns)
        return sc_fail(failure, "its length is zero; write for example 2h+30min");
    if (outage->start_ns > LATEST_END_NS || length_ns > LATEST_END_NS - outage->start_ns)
        return sc_fail(failure, "its end is past the limit of 36500d");
    outage->end_ns = outage->start_ns + length_ns;
    return 0;
}

int sc_option_outage(const struct sc_option *option, const char *text, void *field,
                     struct sc_failure *failure)
{
    (void)option;
    struct sc_outage outage = {0};
    char *copy = sc_copy_text(text);
    int status = parse(copy, &outage, failure);
    free(copy);
    if (status == 0)
        add(field, outage);
    return status;
}
