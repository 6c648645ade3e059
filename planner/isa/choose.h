/* The one place where the planner asks which instruction set a program has. */
#ifndef SC_ISA_CHOOSE_H
#define SC_ISA_CHOOSE_H

#include "planner/discover/isa_ops.h"

const struct sc_isa_ops *sc_isa_ops_for(const struct sc_program *program);

#endif
