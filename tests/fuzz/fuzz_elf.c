/*
 * An ELF file, from loading through discovery and translation to a core that must accept it all.
 * The last byte also picks the scheme, the partition kind, the cache size and the data cache.
 */
#include "planner/partition/layout.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint32_t caches[] = {512, 1024, 4096, 65536};
    struct sc_program program;
    struct sc_failure failure = {""};
    if (sc_program_load_bytes(&program, "input", data, size, &failure) < 0) {
        FUZZ_REQUIRE(failure.message[0]);
        return 0;
    }
    uint8_t choice = data[size - 1];
    const char *options[] = {"--scheme", choice & 16 ? "auto" : "fifo", "--partition",
                             sc_partition_kind_names[choice % SC_KIND_COUNT], NULL};
    struct sc_data_sizes sizes =
        choice & 128 ? fuzz_data_caches[choice >> 5 & 3] : SC_NO_DATA_CACHE;
    struct fuzz_planner opened;
    fuzz_planner_open(&opened, &program, options);
    if (opened.planner)
        FUZZ_REQUIRE(fuzz_tour(opened.planner, &program, caches[choice >> 2 & 3], sizes) == 0);
    fuzz_planner_close(&opened);
    sc_program_free(&program);
    return 0;
}
