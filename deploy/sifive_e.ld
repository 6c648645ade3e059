/*
 * Links a picolibc guest for the SoftCache firmware on sifive_e. Add -T sifive_e.ld to the stock
 * command. -Wl,--defsym=__cache_size=N or __stack_size=N, before the -T, changes the shares.
 * A guest with its own handlers, or in a packed image, needs __firmware_size=2K.
 *
 * RAM: | tcache: 4 KB | constants, data, heap, stack: 11 KB | the firmware: 1 KB |
 *
 * Code has an execute-only segment outside RAM, so the server never sends any of it as data.
 */
ENTRY(_start)

MEMORY {
    code : ORIGIN = 0x20800000, LENGTH = 16M
    ram : ORIGIN = 0x80000000 + (DEFINED(__cache_size) ? __cache_size : 4K),
          LENGTH = 16K - (DEFINED(__cache_size) ? __cache_size : 4K)
                       - (DEFINED(__firmware_size) ? __firmware_size : 1K)
}

PHDRS {
    code PT_LOAD FLAGS(1);
    data PT_LOAD FLAGS(6);
    tls PT_TLS;
}

SECTIONS {
    .text : {
        KEEP(*(.text.init.enter))
        KEEP(*(.init .init.*))
        *(.text .text.*)
        KEEP(*(.fini .fini.*))
    } >code :code

    .rodata : {
        *(.rodata .rodata.* .srodata .srodata.* .data.rel.ro .data.rel.ro.* .got .got.*)
        . = ALIGN(4);
        __preinit_array_start = .;
        KEEP(*(.preinit_array))
        __preinit_array_end = .;
        __init_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array))
        __init_array_end = .;
        __fini_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) .fini_array))
        __fini_array_end = .;
    } >ram :data

    .data : {
        *(.data .data.* .preserve .preserve.*)
        __global_pointer$ = . + 0x800;
        *(.sdata .sdata.* .sdata2.*)
    } >ram :data

    /* There is one thread, so the template of thread-local data is that thread's copy. */
    .tdata : ALIGN(8) { *(.tdata .tdata.*) } >ram :data :tls
    .tbss : { *(.tbss .tbss.* .tcommon) } >ram :data :tls
    __tls_base = SIZEOF(.tdata) ? ADDR(.tdata) : ADDR(.tbss);

    /* The linker gives .tbss no room of its own. */
    .bss (NOLOAD) : {
        . = MAX(ABSOLUTE(.), ADDR(.tbss) + SIZEOF(.tbss));
        *(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(8);
        __bss_end = .;
    } >ram :data

    /* Only here so that a guest with no room for its stack fails to link. */
    .stack (NOLOAD) : { . += DEFINED(__stack_size) ? __stack_size : 2K; } >ram :data

    /DISCARD/ : { *(.note .note.* .eh_frame .eh_frame.*) }
}

/* The data image arrives in place, which leaves the start-up code nothing to copy. */
__data_start = ADDR(.data);
__data_source = __data_start;
__data_size = 0;
__bss_start = ADDR(.tbss);
__bss_size = __bss_end - __bss_start;

__stack = ORIGIN(ram) + LENGTH(ram);
__heap_start = __bss_end;
__heap_end = __stack - SIZEOF(.stack);
PROVIDE(_end = __bss_end);
PROVIDE(end = __bss_end);
