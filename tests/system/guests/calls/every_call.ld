/* Code outside RAM, and data wherever `ram` is defined to be, so that any board can hold it. */
ENTRY(_start)
PHDRS { code PT_LOAD FLAGS(1); data PT_LOAD FLAGS(6); }
SECTIONS {
    .text 0x20800000 : { *(.text .text.*) } :code
    . = ram;
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) } :data
    .data : { *(.data .data.* .sdata .sdata.*) } :data
    .bss : { *(.bss .bss.* .sbss .sbss.*) } :data
    /DISCARD/ : { *(.eh_frame) }
}
