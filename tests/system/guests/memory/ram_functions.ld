/* For ram_functions.S: segments that start-up code copies, and one that is loaded in place. */
ENTRY(_start)
PHDRS {
    text PT_LOAD FLAGS(5); fast PT_LOAD FLAGS(1); copied PT_LOAD FLAGS(6); one PT_LOAD FLAGS(5);
    two PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); bss PT_LOAD FLAGS(6);
}
SECTIONS {
    . = 0x80100000;
    .text : { *(.text.start) *(.text .text.*) *(.rodata) } :text
    /* Near enough to the text for one partition to hold both. */
    .fast 0x80101000 : AT(0x80108000) { *(.fast) } :fast
    .copied 0x80102000 : AT(0x80109000) { *(.copied) } :copied
    .one 0x80103000 : AT(0x8010a000) { *(.one) } :one
    .two 0x80103000 : AT(0x8010b000) { *(.two) } :two
    .data 0x80110000 : AT(0x80110000) { *(.data) } :data
    .bss 0x80111000 : { *(.bss) } :bss
    fast_load = LOADADDR(.fast);
    copied_load = LOADADDR(.copied);
    one_load = LOADADDR(.one);
}
