#include "shared/elf/ram_code.h"

#include "shared/base/alloc.h"

static bool runs_over(const struct sc_segment *segment, uint32_t address, uint32_t bytes)
{
    return bytes && segment->run_address < address + bytes &&
           address < segment->run_address + segment->file_bytes;
}

/* An address must name one instruction for the whole run, which rules out overlays. */
static bool owns_run_addresses(const struct sc_program *program, const struct sc_segment *segment)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct sc_segment *other = &program->segments[i];
        if (other != segment && runs_over(segment, other->run_address, other->file_bytes))
            return false;
        if ((other != segment || other->load_address != other->run_address) &&
            runs_over(segment, other->load_address, other->file_bytes))
            return false;
    }
    return true;
}

bool sc_program_has_overlay_at(const struct sc_program *program, uint32_t address)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct sc_segment *segment = &program->segments[i];
        if (address - segment->run_address < segment->file_bytes &&
            !owns_run_addresses(program, segment))
            return true;
    }
    return false;
}

static int by_address(const void *left, const void *right)
{
    const struct sc_ram_code *a = left, *b = right;
    return SC_ORDER(a->segment.run_address, b->segment.run_address);
}

void sc_program_find_ram_code(struct sc_program *program)
{
    uint32_t room = SC_PROGRAM_MAX_CODE_BYTES;
    program->ram_code = sc_alloc(program->segment_count, sizeof *program->ram_code);
    for (size_t i = 0; i < program->segment_count; i++) {
        struct sc_segment segment = program->segments[i];
        bool is_copied = segment.load_address != segment.run_address;
        bool is_data = segment.is_writable && !segment.is_executable;
        if (!(is_copied || is_data) || segment.file_bytes < 2 || segment.file_bytes > room ||
            !owns_run_addresses(program, &program->segments[i]))
            continue;
        room -= segment.file_bytes;
        segment.load_address = segment.run_address;
        program->ram_code[program->ram_code_count++] =
            (struct sc_ram_code){.segment = segment, .is_copied = is_copied};
    }
    sc_sort(program->ram_code, program->ram_code_count, sizeof *program->ram_code, by_address);
}
