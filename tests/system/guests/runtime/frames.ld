/* Added to the linker's own script: the unwinder's table, with the end that crtend.o would give. */
SECTIONS
{
    .frames : { frames = .; KEEP(*(.eh_frame)) LONG(0) }
}
INSERT AFTER .text;
