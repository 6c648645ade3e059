/* For patches.S: the victim is read-only, and variables lie right against it on both sides. */
ENTRY(_start)
PHDRS {
    text PT_LOAD FLAGS(5); before PT_LOAD FLAGS(6); victim PT_LOAD FLAGS(5); after PT_LOAD FLAGS(6);
}
SECTIONS {
    . = 0x80100000;
    .text : { *(.text.start) *(.text) } :text
    .before : { *(.before) } :before
    .victim : { *(.victim) } :victim
    .after : { *(.after) *(.data) } :after
    .bss : { *(.bss) } :after
}
