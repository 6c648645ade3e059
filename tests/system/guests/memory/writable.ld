/* For patches.S: a program that lives in RAM, as one segment that may be written and run. */
ENTRY(_start)
PHDRS { all PT_LOAD FLAGS(7); }
SECTIONS {
    . = 0x80100000;
    .all : { *(.text.start) *(.text) *(.before) *(.victim) *(.after) *(.data) } :all
    .bss : { *(.bss) } :all
}
