/* What boards/BOARD_flash.c provides, for the images with a store. */
#ifndef SC_FIRMWARE_FLASH_H
#define SC_FIRMWARE_FLASH_H

#include "shared/cache/store/flash.h"

/*
 * Sets `sector_bytes`, `context` to where the store can be read in memory, and `program` and
 * `erase` if the board has them.
 */
void sc_board_flash_open(struct sc_nor_flash *flash);

#endif
