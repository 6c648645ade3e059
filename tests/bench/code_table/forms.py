"""The shapes of RV32's fields, and the forms of its instructions."""
from typing import NamedTuple


class Shape(NamedTuple):
    name: str
    history: str
    low_at: int
    low_bits: int
    high_at: int = 0
    high_bits: int = 0

    @property
    def bits(self) -> int:
        return self.low_bits + self.high_bits

    @property
    def mask(self) -> int:
        return (1 << self.low_bits) - 1 << self.low_at | (1 << self.high_bits) - 1 << self.high_at

    @property
    def high_shift(self) -> int:
        return self.high_at - self.low_bits if self.high_bits else self.low_at

    def value_in(self, word: int) -> int:
        field = word & self.mask
        return (field >> self.low_at | field >> self.high_shift) % (1 << self.bits)


NUMBER = Shape("a form's number", "NONE", 0, 6)
RD = Shape("rd", "REGISTER", 7, 5)
RS1 = Shape("rs1", "REGISTER", 15, 5)
RS2 = Shape("rs2", "REGISTER", 20, 5)
C_RS2 = Shape("a compressed rs2", "REGISTER", 2, 5)
C_HIGH = Shape("rs1'", "REGISTER", 7, 3)
C_LOW = Shape("rs2'", "REGISTER", 2, 3)
I_IMM = Shape("an I immediate", "IMMEDIATE", 20, 12)
S_IMM = Shape("an S immediate", "IMMEDIATE", 7, 5, 25, 7)
C_IMM = Shape("a CI immediate", "IMMEDIATE", 2, 5, 12, 1)
C_OFFSET = Shape("a CL offset", "IMMEDIATE", 5, 2, 10, 3)
LOAD_SLOT = Shape("a near c.lwsp offset", "STACK", 4, 3, 12, 1)
STORE_SLOT = Shape("a c.swsp offset", "STACK", 9, 4, 7, 2)
SHIFT = Shape("a shift", "NONE", 20, 5)
UPPER = Shape("a U immediate", "UPPER", 12, 20)
LOWER = Shape("an address's lower part", "LOWER", 20, 12)
BRANCH = Shape("a near branch's offset", "BRANCH", 8, 4, 25, 6)
EXIT = Shape("an exit's distance", "EXIT", 7, 25)
FUNCT3 = Shape("funct3", "NONE", 12, 3)
FUNCT10 = Shape("funct3 and funct7", "NONE", 12, 3, 25, 7)
BITS_2_6 = Shape("bits 2 to 6", "NONE", 2, 5)
BITS_7_12 = Shape("bits 7 to 12", "NONE", 7, 6)
BITS_10_12 = Shape("bits 10 to 12", "NONE", 10, 3)
LOW_HALF = Shape("the low halfword", "NONE", 0, 16)
HIGH_HALF = Shape("the high halfword", "COPY", 16, 16)
ENTRY_OFFSET = Shape("an entry's offset", "ENTRY_OFFSET", 1, 13)
ENTRY_DISTANCE = Shape("an entry's distance", "ENTRY_DISTANCE", 14, 18)


class Form(NamedTuple):
    name: str
    fixed_bits: int
    fields: tuple[Shape, ...] = ()

    @property
    def fixed_mask(self) -> int:
        return ~sum(shape.mask for shape in self.fields)


RA, SP, TP = 1, 2, 4


def wide(opcode: int, funct3: int = 0, funct7: int = 0, rd: int = 0, rs1: int = 0,
         rs2: int = 0) -> int:
    return opcode | rd << 7 | funct3 << 12 | rs1 << 15 | rs2 << 20 | funct7 << 25


LOAD, OP_IMM, STORE, OP, LUI, BRANCHING = 0x03, 0x13, 0x23, 0x33, 0x37, 0x63
BACKWARD = 0x80000080

COPY = Form("a copy", 0, (HIGH_HALF, BITS_2_6))

# The first form that fits is taken, so the special come before the general.
SHORT = [
    Form("c.addi4spn", 0x0000, (C_LOW, C_OFFSET, C_HIGH)),
    Form("c.lw", 0x4000, (C_HIGH, C_OFFSET, C_LOW)),
    Form("c.sw", 0xc000, (C_HIGH, C_OFFSET, C_LOW)),
    Form("c.addi", 0x0001, (RD, C_IMM)),
    Form("c.li", 0x4001, (RD, C_IMM)),
    Form("c.addi16sp", 0x6101, (C_IMM,)),
    Form("c.lui", 0x6001, (RD, C_IMM)),
    Form("c.srli", 0x8001, (C_HIGH, C_IMM)),
    Form("c.srai", 0x8401, (C_HIGH, C_IMM)),
    Form("c.andi", 0x8801, (C_HIGH, C_IMM)),
    Form("c.sub", 0x8c01, (C_LOW, C_HIGH)),
    Form("c.xor", 0x8c21, (C_LOW, C_HIGH)),
    Form("c.or", 0x8c41, (C_LOW, C_HIGH)),
    Form("c.and", 0x8c61, (C_LOW, C_HIGH)),
    Form("c.j", 0xa001, (BITS_2_6, BITS_7_12)),
    Form("c.beqz", 0xc001, (C_HIGH, BITS_2_6, BITS_10_12)),
    Form("c.bnez", 0xe001, (C_HIGH, BITS_2_6, BITS_10_12)),
    Form("c.slli", 0x0002, (RD, C_IMM)),
    Form("c.lwsp, near", 0x4002, (RD, LOAD_SLOT)),
    Form("c.lwsp", 0x4002, (RD, C_IMM)),
    Form("c.mv", 0x8002, (C_RS2, RD)),
    Form("c.add", 0x9002, (C_RS2, RD)),
    Form("c.swsp", 0xc002, (C_RS2, STORE_SLOT)),
    Form("any halfword", 0, (LOW_HALF,)),
]

LONG = [
    Form("an exit to ra", 0x8000003b),
    Form("an exit", 0x3b, (EXIT,)),
    Form("lui ra", wide(LUI, rd=RA), (UPPER,)),
    Form("lui tp", wide(LUI, rd=TP), (UPPER,)),
    Form("lui", wide(LUI), (RD, UPPER)),
    Form("addi ra, ra", wide(OP_IMM, rd=RA, rs1=RA), (LOWER,)),
    Form("addi tp, tp", wide(OP_IMM, rd=TP, rs1=TP), (LOWER,)),
    Form("beq ra, tp", wide(BRANCHING, rs1=RA, rs2=TP), (BRANCH,)),
    Form("li", wide(OP_IMM), (RD, I_IMM)),
    *(Form(name, wide(OP_IMM, funct3), (RS1, RD, I_IMM))
      for name, funct3 in {"addi": 0, "slli": 1, "xori": 4, "andi": 7}.items()),
    Form("srai", wide(OP_IMM, 5, 0x20), (RS1, RD, SHIFT)),
    Form("srli", wide(OP_IMM, 5), (RS1, RD, I_IMM)),
    Form("any with an immediate", wide(OP_IMM), (FUNCT3, RS1, RD, I_IMM)),
    *(Form(name, wide(LOAD, funct3), (RS1, RD, I_IMM))
      for name, funct3 in {"lw": 2, "lbu": 4, "lhu": 5}.items()),
    Form("any load", wide(LOAD), (FUNCT3, RS1, RD, I_IMM)),
    *(Form(name, wide(STORE, funct3), (RS1, RS2, S_IMM))
      for name, funct3 in {"sb": 0, "sw": 2}.items()),
    Form("any store", wide(STORE), (FUNCT3, RS1, RS2, S_IMM)),
    *(Form(name, wide(OP, *functs), (RS1, RS2, RD))
      for name, functs in {"add": (0, 0), "sub": (0, 0x20), "mul": (0, 1), "sltu": (3, 0),
                           "xor": (4, 0), "or": (6, 0), "and": (7, 0)}.items()),
    Form("any on registers", wide(OP), (FUNCT10, RS1, RS2, RD)),
    Form("a branch on zero, ahead", wide(BRANCHING), (FUNCT3, RS1, BRANCH)),
    Form("beq ahead", wide(BRANCHING, 0), (RS1, RS2, BRANCH)),
    Form("bne ahead", wide(BRANCHING, 1), (RS1, RS2, BRANCH)),
    Form("a branch ahead", wide(BRANCHING), (FUNCT3, RS1, RS2, BRANCH)),
    Form("a branch back", wide(BRANCHING) | BACKWARD, (FUNCT3, RS1, RS2, BRANCH)),
    Form("any word", 0, (LOW_HALF, HIGH_HALF)),
]

ENTRIES = [
    Form("an entry", 1, (ENTRY_OFFSET, ENTRY_DISTANCE)),
    Form("the last entry", 0, (ENTRY_OFFSET, ENTRY_DISTANCE)),
]
