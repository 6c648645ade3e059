/* Hands the extents of the data image to the port. */
#ifndef SC_CORE_CODE_EXTENTS_H
#define SC_CORE_CODE_EXTENTS_H

#include "client/core/code/core.h"

/*
 * At the start of a reply: claims the extent that the previous one announced, if any, and returns
 * where its bytes go, or NULL. Zeros may be put off. A port's refusal fails the stream.
 */
uint8_t *sc_extents_claim(struct sc_core *core);

/* Claims the zeros that were put off. They wait in the table area, so this comes before its use. */
void sc_extents_claim_zeros(struct sc_core *core);

#endif
