#include "planner/api/description.h"

#include <stdlib.h>
#include <string.h>

/* The client has no segments, so it is told how far a label reaches. */
static uint32_t label_bytes(const struct sc_program *program, size_t index,
                            const struct sc_segment *segment)
{
    const struct sc_symbol *label = &program->symbols[index];
    uint32_t bytes = segment->file_bytes - (label->address - segment->load_address);
    for (size_t i = index + 1; i < program->symbol_count; i++) {
        if (sc_symbol_names_a_place(&program->symbols[i]))
            return SC_MIN(bytes, program->symbols[i].address - label->address);
    }
    return bytes;
}

static void describe_labels(Sc__Wire__Description *description, const struct sc_program *program)
{
    description->labels = sc_alloc(program->symbol_count, sizeof(Sc__Wire__Symbol *));
    for (size_t i = 0; i < program->symbol_count; i++) {
        const struct sc_symbol *symbol = &program->symbols[i];
        const struct sc_segment *segment = sc_program_code_at(program, symbol->address);
        if (!segment || symbol->kind != SC_SYMBOL_LABEL ||
            sc_program_name_at(program, symbol->address) != symbol)
            continue;
        Sc__Wire__Symbol label = SC__WIRE__SYMBOL__INIT;
        label.name = (ProtobufCBinaryData){strlen(symbol->name), (uint8_t *)symbol->name};
        label.address = symbol->address;
        label.bytes = symbol->size ? symbol->size : label_bytes(program, i, segment);
        description->labels[description->n_labels++] = sc_copy(&label, 1, sizeof label);
    }
}

/* The runs of proven instructions, each as an offset and a length. */
static sc_numbers list_instructions(const struct sc_code_map *map, const struct sc_segment *segment)
{
    sc_numbers runs = {0};
    uint32_t end = 0;
    for (uint32_t i = sc_code_map_first_from(map, segment->run_address); i < map->blocks.count;
         i++) {
        const struct sc_block *block = &map->blocks.items[i];
        uint32_t start = block->start - segment->run_address;
        if (start >= segment->file_bytes)
            break;
        if (!block->is_proven)
            continue;
        if (!runs.count || start > end) {
            SC_PUSH(runs, start);
            SC_PUSH(runs, 0);
        }
        end = SC_MAX(end, block->end - segment->run_address);
        runs.items[runs.count - 1] = end - runs.items[runs.count - 2];
    }
    return runs;
}

void sc_planner_describe_code(struct sc_planner *planner)
{
    const struct sc_program *program = planner->program;
    Sc__Wire__Description *description = &planner->description;
    describe_labels(description, program);
    description->ram_code = sc_alloc(program->ram_code_count, sizeof(Sc__Wire__RamCode *));
    for (size_t i = 0; i < program->ram_code_count; i++) {
        const struct sc_segment *segment = &program->ram_code[i].segment;
        sc_numbers runs = list_instructions(&planner->analysis.map, segment);
        Sc__Wire__RamCode code = SC__WIRE__RAM_CODE__INIT;
        code.address = segment->run_address;
        code.content = (ProtobufCBinaryData){segment->file_bytes, segment->bytes};
        code.is_copied = program->ram_code[i].is_copied;
        code.instructions = runs.items;
        code.n_instructions = runs.count;
        description->ram_code[description->n_ram_code++] = sc_copy(&code, 1, sizeof code);
    }
}

void sc_planner_free_code_description(struct sc_planner *planner)
{
    Sc__Wire__Description *description = &planner->description;
    for (size_t i = 0; i < description->n_labels; i++)
        free(description->labels[i]);
    free(description->labels);
    for (size_t i = 0; i < description->n_ram_code; i++) {
        free(description->ram_code[i]->instructions);
        free(description->ram_code[i]);
    }
    free(description->ram_code);
}
