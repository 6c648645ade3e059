#include "tests/unit/discover/word_guest.h"

#include "planner/isa/choose.h"
#include "shared/cache/format.h"

void guest_load(struct word_guest *guest, const uint32_t *words, size_t count)
{
    assert_true(count <= MOST_WORDS);
    *guest = (struct word_guest){
        .program = {.isa = SC_ISA_RV32,
                    .entry = BASE,
                    .segments = &guest->segment,
                    .segment_count = 1},
        .segment = {.load_address = BASE,
                    .run_address = BASE,
                    .bytes = guest->bytes,
                    .is_executable = true},
    };
    guest->segment.file_bytes = guest->segment.memory_bytes = 4 * (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        sc_store32(guest->bytes + 4 * i, words[i]);
    guest->translator =
        (struct sc_translator){.isa = sc_isa_ops_for(&guest->program), .program = &guest->program};
}

void guest_discover(struct word_guest *guest, uint32_t seed)
{
    sc_numbers seeds = {.items = &seed, .count = seed != 0};
    sc_code_map_discover(&guest->map, guest->translator.isa, &guest->program, &seeds);
}

const struct sc_block *guest_block(const struct word_guest *guest, uint32_t word)
{
    uint32_t index = sc_code_map_block_at(&guest->map, AT(word));
    assert_int_not_equal(index, SC_NONE);
    return &guest->map.blocks.items[index];
}

struct sc_partition *guest_translate(const struct word_guest *guest, struct sc_piece *pieces,
                                     size_t count)
{
    struct sc_outline outline = {.pieces = {.items = pieces, .count = count}};
    return sc_partition_new(&guest->translator, &outline, SC_PARTITION_MAX_BYTES);
}
