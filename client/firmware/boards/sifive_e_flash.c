/* QEMU's sifive_e has no SPI controller, so its flash can only be read: enough for an image. */
#include "client/firmware/flash.h"

/* After the firmware and its settings. deploy/qemu-device.sh repeats the address. */
#define STORE ((void *)0x20500000)

enum {
    SECTOR_BYTES = 4096
};

void sc_board_flash_open(struct sc_nor_flash *flash)
{
    flash->context = STORE;
    flash->sector_bytes = SECTOR_BYTES;
}
