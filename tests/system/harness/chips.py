"""Other chips' CSRs, imitated on QEMU by assembler macros that take the instructions' place."""
from dataclasses import dataclass


@dataclass(frozen=True)
class Chip:
    name: str
    has_mtval: bool = True
    mtvec_align: int = 4
    is_vectored: bool = False
    has_state_in_mcause: bool = False

    def __str__(self):
        return self.name

    def header(self):
        """To be included before each C or assembly source. Writing mtvec changes the register."""
        lines = [r".macro csrr rd, csr", r"csrrs \rd, \csr, zero"]
        if not self.has_mtval:
            lines += [r".ifc \csr,mtval", r"li \rd, 0", ".endif"]
        if self.has_state_in_mcause:  # an exception's code gains bits 12 to 29
            lines += [r".ifc \csr,mcause", r"bltz \rd, 99f", r"ori \rd, \rd, -2048",
                      r"addi \rd, \rd, -2048", r"slli \rd, \rd, 2", r"srli \rd, \rd, 2", "99:",
                      ".endif"]
        lines += [".endm", ".macro csrw csr, rs", r".ifc \csr,mtvec",
                  rf"andi \rs, \rs, -{self.mtvec_align}", rf"ori \rs, \rs, {self.is_vectored:d}",
                  ".endif", r"csrrw zero, \csr, \rs", ".endm"]
        in_c = ['"{}\\n"'.format(line.replace("\\", "\\\\")) for line in lines]
        return "\n".join(["#ifdef __ASSEMBLER__", *lines, "#else", "__asm__(", *in_c, ");",
                          "#endif", ""]).encode()


RP2350 = Chip("RP2350", has_mtval=False)
ESP32_C3 = Chip("ESP32-C3", mtvec_align=256, is_vectored=True)
GD32VF103 = Chip("GD32VF103", mtvec_align=64, has_state_in_mcause=True)
ALL = [RP2350, ESP32_C3, GD32VF103]


def options_on(page, chip):
    """What the porting page's table gives for the chip: the example's, and the firmware's."""
    row, = [line for line in page.splitlines() if line.startswith(f"| {chip.name} |")]
    return [[word for word in cell.replace("`", "").split() if word.startswith("-D")]
            for cell in row.split("|")[3:5]]
