#include "planner/partition/regions.h"
#include "planner/partition/static_cuts.h"
#include "tests/unit/discover/word_guest.h"

static struct word_guest guest;
static struct sc_heat heat;
static struct sc_layout *layout;
static struct sc_cutter cutter;

static void open_cutter(uint32_t max_bytes, const uint32_t *words, size_t count)
{
    guest_load(&guest, words, count);
    guest_discover(&guest, 0);
    heat = (struct sc_heat){.blocks = sc_alloc(guest.map.blocks.count, sizeof *heat.blocks)};
    layout = sc_layout_new(guest.translator, SC_KIND_REGION, max_bytes);
    sc_cutter_open(&cutter, layout, &guest.map, &heat, NULL);
}

static void close_cutter(void)
{
    sc_cutter_close(&cutter);
    sc_layout_release(layout);
    sc_heat_free(&heat);
    sc_code_map_free(&guest.map);
}

static void run_edge(uint32_t from_word, uint32_t to_word, uint64_t count)
{
    struct sc_heat_edge edge = {sc_code_map_block_at(&guest.map, AT(from_word)),
                                sc_code_map_block_at(&guest.map, AT(to_word)), count};
    SC_PUSH(heat.edges, edge);
    heat.blocks[edge.from].runs = SC_MAX(heat.blocks[edge.from].runs, count);
    heat.blocks[edge.to].runs = SC_MAX(heat.blocks[edge.to].runs, count);
    heat.instructions += count;
}

static struct sc_place place_of(uint32_t word)
{
    const struct sc_place *place = sc_layout_piece(layout, AT(word));
    assert_non_null(place);
    return *place;
}

static void a_function_has_entries_only_where_others_come_in(void **state)
{
    (void)state;
    open_cutter(1000, WORDS(JAL(RA, 8), HALT, BRANCH(BEQ, A0, A1, 8), WORK, RET));
    sc_cut_functions(&cutter);
    assert_int_equal(layout->partitions.count, 2);
    assert_non_null(sc_layout_entry(layout, AT(1))); /* a return site */
    assert_non_null(sc_layout_entry(layout, AT(2)));
    assert_null(sc_layout_entry(layout, AT(4)));
    assert_int_equal(place_of(4).partition, place_of(2).partition);
    sc_cut_blocks(&cutter);
    assert_int_equal(layout->partitions.count, 2);
    close_cutter();
}

static void a_pinned_function_with_an_unknown_jump_can_be_entered_at_every_block(void **state)
{
    (void)state;
    open_cutter(1000, WORDS(BRANCH(BEQ, A0, A1, 8), IMMEDIATE(JALR, ZERO, A0, 0), RET));
    sc_cut_pinned_function(&cutter, BASE, AT(3));
    assert_int_equal(layout->partitions.count, 1);
    assert_int_equal(layout->entries.count, 3);
    close_cutter();
}

static void what_is_too_large_is_split_and_nothing_is_lost(void **state)
{
    (void)state;
    uint32_t words[41], covered = 0;
    for (uint32_t i = 0; i < 40; i++)
        words[i] = i == 5 || i == 10 ? BRANCH(BEQ, A0, A1, 8) : WORK;
    words[40] = RET;
    open_cutter(40, words, 41);
    sc_cut_functions(&cutter);
    for (size_t i = 0; i < layout->partitions.count; i++) {
        const struct sc_partition *partition = layout->partitions.items[i];
        assert_in_range(partition->bytes, 1, 40);
        for (size_t k = 0; k < partition->outline.pieces.count; k++) {
            assert_int_equal(partition->outline.pieces.items[k].start, BASE + covered);
            covered = partition->outline.pieces.items[k].end - BASE;
        }
    }
    assert_int_equal(covered, sizeof words);
    close_cutter();
}

static void even_single_blocks_keep_lr_with_sc(void **state)
{
    (void)state;
    open_cutter(1000, WORDS(REGS(LR, A0, A1, 0), BRANCH(BNE, A0, A2, 12), REGS(SC, A0, A1, A3),
                            BRANCH(BNE, A0, ZERO, -12), HALT));
    sc_cut_blocks(&cutter);
    assert_int_equal(place_of(0).partition, place_of(2).partition);
    assert_int_not_equal(place_of(0).partition, place_of(4).partition);
    close_cutter();
}

static void a_region_lays_the_hot_path_straight_and_leaves_cold_code_out(void **state)
{
    (void)state;
    open_cutter(1000, WORDS(BRANCH(BEQ, A0, A1, 20), WORK, WORK, WORK, WORK, RET));
    run_edge(0, 5, 100);
    sc_cut_regions(&cutter,
                   (struct sc_region_shape){.target_bytes = 200, .cold_target_bytes = 200});
    assert_int_equal(place_of(5).partition, place_of(0).partition);
    assert_int_equal(place_of(5).piece, 1);
    assert_int_not_equal(place_of(1).partition, place_of(0).partition);
    assert_non_null(sc_layout_entry(layout, AT(5))); /* for the cold code to come back */
    assert_int_equal(layout->partitions.items[place_of(0).partition]->frequency, 100);
    close_cutter();
}

static void a_region_takes_in_a_cold_block_that_is_smaller_than_its_exits(void **state)
{
    (void)state;
    open_cutter(1000, WORDS(BRANCH(BEQ, A0, A1, 8), WORK, RET));
    run_edge(0, 2, 100);
    sc_cut_regions(&cutter,
                   (struct sc_region_shape){.target_bytes = 200, .cold_target_bytes = 200});
    assert_int_equal(layout->partitions.count, 1);
    assert_int_equal(layout->entries.count, 1);
    close_cutter();
}

static void a_hot_leaf_is_copied_if_there_is_room_and_else_its_return_is_tested(void **state)
{
    (void)state;
    struct sc_fast_paths chosen;
    open_cutter(1000, WORDS(JAL(RA, 8), HALT, WORK, RET));
    run_edge(0, 2, 100);
    run_edge(2, 1, 100);
    sc_fast_paths_choose(&chosen, &guest.map, &heat, 10, 0);
    assert_true(sc_fast_paths_has_copy(&chosen, 0, 2));
    assert_int_equal(chosen.guesses.count, 0);
    sc_fast_paths_free(&chosen);

    sc_fast_paths_choose(&chosen, &guest.map, &heat, 9, 0);
    assert_false(sc_fast_paths_has_copy(&chosen, 0, 2));
    assert_int_equal(chosen.blocks[2].guess_count, 1);
    assert_int_equal(chosen.guesses.items[0].target, AT(1));
    sc_fast_paths_free(&chosen);
    close_cutter();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_function_has_entries_only_where_others_come_in),
        cmocka_unit_test(a_pinned_function_with_an_unknown_jump_can_be_entered_at_every_block),
        cmocka_unit_test(what_is_too_large_is_split_and_nothing_is_lost),
        cmocka_unit_test(even_single_blocks_keep_lr_with_sc),
        cmocka_unit_test(a_region_lays_the_hot_path_straight_and_leaves_cold_code_out),
        cmocka_unit_test(a_region_takes_in_a_cold_block_that_is_smaller_than_its_exits),
        cmocka_unit_test(a_hot_leaf_is_copied_if_there_is_room_and_else_its_return_is_tested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
