/*
 * For the images with a data cache, or for guests with handlers.
 * RAM: | dcache, scache | tcache | the guest's variables, unless cached | the firmware's: 2 KB |
 * deploy/qemu-device.sh repeats sc_settings and the room for the caches.
 */
MEMORY {
    flash : ORIGIN = 0x20400000, LENGTH = 64K
    ram : ORIGIN = 0x80003800, LENGTH = 2K
}
sc_settings = 0x20410000;
sc_cache_start = 0x80000000;
sc_cache_limit = sc_cache_start + 14K;
sc_guest_ram_start = sc_cache_start;
sc_guest_ram_end = ORIGIN(ram);
sc_guest_stack_top = sc_guest_ram_end;
