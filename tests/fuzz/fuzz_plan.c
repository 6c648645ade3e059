/* A plan file: as it is, and as the content of a file whose checksum is right, then in use. */
#include <sodium.h>
#include <stdlib.h>

#include "planner/api/planner.h"
#include "planner/plan/plan_file.h"
#include "tests/fuzz/fuzz.h"

static const char *file_with_content(const uint8_t *content, size_t size)
{
    uint8_t checksum[crypto_generichash_BYTES];
    crypto_generichash(checksum, sizeof checksum, content, size, NULL, 0);
    Sc__Saved__File file = SC__SAVED__FILE__INIT;
    file.magic = "softcache plan";
    file.version = SC_PLAN_FILE_VERSION;
    file.has_content = file.has_checksum = true;
    file.content = (ProtobufCBinaryData){size, (uint8_t *)content};
    file.checksum = (ProtobufCBinaryData){sizeof checksum, checksum};

    uint8_t *packed = sc_alloc(sc__saved__file__get_packed_size(&file), 1);
    const char *path = fuzz_file(0, packed, sc__saved__file__pack(&file, packed));
    free(packed);
    return path;
}

static void serve(const char *path)
{
    struct fuzz_planner opened;
    fuzz_planner_open(&opened, fuzz_guest(), (const char *[]){"--plan", path, NULL});
    struct sc_plan_key first;
    if (opened.planner && sc_planner_saved_key(opened.planner, 0, &first)) {
        struct sc_data_sizes sizes = first.data;
        /* A core takes only what is aligned. */
        if ((sizes.dcache_bytes + sizes.scache_bytes) % 4 == 0)
            fuzz_tour(opened.planner, fuzz_guest(), 4096, sizes);
    }
    fuzz_planner_close(&opened);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    serve(fuzz_file(0, data, size));
    serve(file_with_content(data, size));
    return 0;
}
