#include "shared/measure/data_options.h"

#include <strings.h>

#include "shared/cli/format.h"
#include "shared/cli/unused_options.h"

static int read_size(const struct sc_option *option, const char *text, void *field,
                     struct sc_failure *failure)
{
    uint64_t bytes;
    if (sc_option_size(option, text, &bytes, failure) < 0)
        return -1;
    *(uint32_t *)field = (uint32_t)bytes;
    return 0;
}

static int read_scope(const struct sc_option *option, const char *text, void *field,
                      struct sc_failure *failure)
{
    (void)option;
    bool is_constants = strcasecmp(text, "constants") == 0;
    if (!is_constants && strcasecmp(text, "all") != 0)
        return sc_fail(failure, "'%.60s' is no kind of data; write constants or all", text);
    *(bool *)field = is_constants;
    return 0;
}

struct sc_option_group sc_data_group(struct sc_data_sizes *sizes)
{
    static const struct sc_option table[] = {
        {"dcache", "SIZE",
         "cache the guest's data too, in this much RAM, from 512 to 16M (default: the device "
         "holds all of it)",
         read_size, offsetof(struct sc_data_sizes, dcache_bytes), .least = SC_DCACHE_MIN_BYTES,
         .most = SC_DCACHE_MAX_BYTES},
        {"scache", "SIZE",
         "keep the top of the stack in this much more, from 256 to 1M, where accesses through sp "
         "need no check",
         read_size, offsetof(struct sc_data_sizes, scache_bytes), .least = SC_SCACHE_MIN_BYTES,
         .most = SC_SCACHE_MAX_BYTES},
        {"dcache-for", "KIND",
         "all (the default), or constants: what the guest can write then stays on the device",
         read_scope, .offset = offsetof(struct sc_data_sizes, holds_constants_only)},
        {0},
    };
    return (struct sc_option_group){"Data cache", table, sizes, NULL};
}

int sc_data_options_check(struct sc_data_sizes sizes, struct sc_failure *failure)
{
    if (!sizes.dcache_bytes && (sizes.scache_bytes || sizes.holds_constants_only))
        return sc_fail(failure, "%s needs a dcache; add for example --dcache 1K",
                       sizes.scache_bytes ? "--scache" : "--dcache-for");
    if (sizes.scache_bytes && sizes.holds_constants_only)
        return sc_fail(failure, "--scache cannot go with --dcache-for constants, which leaves the "
                                "whole stack on the device");
    return 0;
}

void sc_data_options_warn_unused(struct sc_data_sizes sizes, struct sc_arguments *arguments)
{
    if (!sizes.dcache_bytes)
        sc_warn_unused(arguments, "dcache-for", "without --dcache");
}

char *sc_data_options_text(struct sc_data_sizes sizes)
{
    if (!sizes.dcache_bytes)
        return sc_copy_text("no --dcache");
    if (sizes.scache_bytes)
        return sc_copy_text(
            sc_format("--dcache %u --scache %u", sizes.dcache_bytes, sizes.scache_bytes).text);
    return sc_copy_text(sc_format("--dcache %u%s", sizes.dcache_bytes,
                                  sizes.holds_constants_only ? " --dcache-for constants" : "")
                            .text);
}
