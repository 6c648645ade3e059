#include "planner/discover/reader.h"

bool sc_reader_step(struct sc_reader *reader)
{
    struct sc_instruction instruction;
    if (!reader->isa->classify(reader->program, reader->next, &reader->instruction, &instruction))
        return false;
    reader->previous = reader->instruction;
    reader->instruction = instruction;
    reader->address = reader->next;
    reader->next += instruction.bytes;
    return true;
}
