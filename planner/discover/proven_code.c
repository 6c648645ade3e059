#include "planner/discover/proven_code.h"

#include <stdlib.h>

/* Facts about running on from a block. They spread backwards, from successors to sources. */
enum {
    READS_RA = 1,
    READS_T0 = 2,
    READS_LINKS = READS_RA | READS_T0,
    MAY_RETURN = 4
};

struct summary {
    uint8_t facts;
    uint8_t hidden; /* facts of the successors that this block's own writes cut off */
};

static uint8_t link_fact(uint8_t number)
{
    return number == SC_REG_RA ? READS_RA : number == SC_REG_T0 ? READS_T0 : 0;
}

static bool moves_between_links(struct sc_insn insn)
{
    bool is_move = (insn.op == SC_OP_ADDI && insn.imm == 0) ||
                   (insn.op == SC_OP_ADD && (!insn.rs1 || !insn.rs2));
    return is_move && link_fact(insn.rd) && link_fact(insn.rs1 | insn.rs2);
}

/* Saving a return address, restoring it and returning are what every function does. */
static bool is_plain_link_use(const struct sc_reader *reader)
{
    struct sc_insn insn = reader->insn;
    bool uses_stack = (insn.op == SC_OP_SW || insn.op == SC_OP_LW) && insn.rs1 == SC_REG_SP;
    return uses_stack || moves_between_links(insn) || reader->transfer.kind == SC_TRANSFER_RETURN;
}

static struct summary summarise(const struct sc_program *program, const struct sc_block *block)
{
    struct summary summary = {0};
    uint8_t changed = 0;
    struct sc_reader reader = {.program = program, .next = block->start};
    while (reader.next != block->end && sc_reader_step(&reader)) {
        struct sc_insn insn = reader.insn;
        uint8_t written = link_fact(insn.rd);
        if (is_plain_link_use(&reader)) {
            changed &= (uint8_t)~written;
            /* A copy of the return address is as telling as the original. */
            if (moves_between_links(insn) && !(summary.hidden & link_fact(insn.rs1 | insn.rs2)))
                continue;
        } else {
            uint8_t read = link_fact(insn.rs1) | link_fact(insn.rs2);
            summary.facts |= read & (uint8_t)~summary.hidden;
            changed |= written;
        }
        summary.hidden |= written;
    }
    struct sc_transfer transfer = block->transfer;
    bool returns = transfer.kind == SC_TRANSFER_RETURN && !(changed & link_fact(transfer.link));
    if (returns || (transfer.kind == SC_TRANSFER_INDIRECT_JUMP && reader.insn.imm == 0))
        summary.facts |= MAY_RETURN;
    return summary;
}

static uint8_t facts_of(const struct summary *summaries, uint32_t block)
{
    return block == SC_NONE ? 0 : summaries[block].facts;
}

static uint8_t inherited_facts(const struct sc_code_map *map, const struct summary *summaries,
                               const struct sc_block *block)
{
    if (block->transfer.kind == SC_TRANSFER_CALL) {
        uint8_t stopped = facts_of(summaries, block->target) & MAY_RETURN ? 0 : MAY_RETURN;
        return facts_of(summaries, block->next) & (uint8_t)~stopped;
    }
    uint8_t facts = 0;
    for (uint32_t i = 0; i < sc_block_successor_count(block); i++)
        facts |= facts_of(summaries, sc_block_successor(map, block, i));
    return facts;
}

static struct summary *spread_facts(const struct sc_code_map *map)
{
    struct summary *summaries = sc_alloc(map->blocks.count, sizeof *summaries);
    sc_numbers pending = {0};
    for (uint32_t i = 0; i < map->blocks.count; i++) {
        summaries[i] = summarise(map->program, &map->blocks.items[i]);
        SC_PUSH(pending, i);
    }
    while (pending.count) {
        uint32_t index = pending.items[--pending.count];
        const struct sc_block *block = &map->blocks.items[index];
        struct summary *summary = &summaries[index];
        uint8_t gained =
            inherited_facts(map, summaries, block) & (uint8_t) ~(summary->hidden | summary->facts);
        summary->facts |= gained;
        for (uint32_t i = 0; gained && i < block->source_count; i++)
            SC_PUSH(pending, map->sources.items[block->first_source + i]);
    }
    free(pending.items);
    return summaries;
}

static bool proves_next(const struct sc_code_map *map, const struct summary *summaries,
                        const struct sc_block *block)
{
    if (block->next == SC_NONE || map->blocks.items[block->next].is_doubtful)
        return false;
    if (!sc_transfer_is_call(block->transfer.kind))
        return true;
    uint8_t link = link_fact(block->transfer.link);
    if (block->transfer.kind == SC_TRANSFER_INDIRECT_CALL)
        return link;
    uint8_t callee = facts_of(summaries, block->target);
    return link && (callee & MAY_RETURN) && !(callee & link);
}

static void prove(struct sc_code_map *map, sc_numbers *pending, uint32_t block)
{
    if (block == SC_NONE || map->blocks.items[block].is_proven)
        return;
    map->blocks.items[block].is_proven = true;
    SC_PUSH(*pending, block);
}

void sc_prove_blocks(struct sc_code_map *map)
{
    struct summary *summaries = spread_facts(map);
    sc_numbers pending = {0};
    for (uint32_t i = 0; i < map->blocks.count; i++) {
        if (map->blocks.items[i].is_root)
            prove(map, &pending, i);
    }
    while (pending.count) {
        const struct sc_block *block = &map->blocks.items[pending.items[--pending.count]];
        prove(map, &pending, block->target);
        if (proves_next(map, summaries, block))
            prove(map, &pending, block->next);
        for (uint32_t i = 0; block->has_sure_cases && i < block->case_count; i++)
            prove(map, &pending, map->cases.items[block->first_case + i]);
    }
    free(pending.items);
    free(summaries);
}
