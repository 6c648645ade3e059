/* What a device with a data cache is told of the guest's memory, and what its blocks start as. */
#ifndef SC_DATA_DATA_IMAGE_H
#define SC_DATA_DATA_IMAGE_H

#include "planner/data/data_plan.h"
#include "planner/discover/image.h"

/* Replaces the extents of `whole` that the dcache serves with ones that carry no bytes. */
void sc_data_image_build(struct sc_image *image, const struct sc_image *whole,
                         const struct sc_code_map *map, const struct sc_data_plan *plan);

/* The guest's memory as it is loaded: file bytes, and zeros elsewhere. */
void sc_data_image_read(const struct sc_program *program, uint32_t address, uint8_t *bytes,
                        uint32_t count);

#endif
