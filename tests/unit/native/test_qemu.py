"""Random instruction mixes end in the same state as in QEMU. Usage: test_qemu.py RUN_GUEST"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

REGISTER_OPS = ('add sub sll slt sltu xor srl sra or and '
                'mul mulh mulhsu mulhu div divu rem remu').split()
IMMEDIATE_OPS = 'addi slti sltiu xori ori andi'.split()
ATOMICS = 'swap add xor and or min max minu maxu'.split()
BRANCHES = 'beq bne blt bge bltu bgeu'.split()
EDGES = [0, 1, -1, 2, 31, 32, -2**31, 2**31 - 1, 0x8000, 0xffff]
# s0 points at the data and s1 sums every result; the rest mostly compress.
REGISTERS = 'a0 a1 a2 a3 a4 a5 t1 zero'.split()
DATA_BYTES = 256


def instruction(rng):
    rd, a, b = (rng.choice(REGISTERS) for _ in range(3))
    a = rng.choice([a, rd])
    offset = rng.randrange(DATA_BYTES - 4) & rng.choice([~0, ~3])
    word = f'addi t2, s0, {offset & ~3}'
    text = rng.choice([
        f'li {rd}, {rng.choice(EDGES + [rng.getrandbits(32)])}',
        f'{rng.choice(REGISTER_OPS)} {rd}, {a}, {b}',
        f'{rng.choice(REGISTER_OPS)} {rd}, {a}, {b}',
        f'{rng.choice(IMMEDIATE_OPS)} {rd}, {a}, {rng.randrange(-2048, 2048) >> rng.randrange(9)}',
        f'{rng.choice(["slli", "srli", "srai"])} {rd}, {a}, {rng.randrange(32)}',
        f'{rng.choice(["lb", "lbu", "lh", "lhu", "lw"])} {rd}, {offset}(s0)',
        f'{rng.choice(["sb", "sh", "sw"])} {a}, {offset}(s0)',
        f'{rng.choice(BRANCHES)} {a}, {b}, 1f; xori s1, s1, 85; 1:',
        rng.choice([
            f'{word}; amo{rng.choice(ATOMICS)}.w {rd}, {a}, (t2)',
            f'{word}; lr.w {b}, (t2); sc.w {rd}, {a}, (t2); sc.w {b}, {a}, (t2)',
            f'auipc {rd}, {rng.getrandbits(20)}; fence',
            f'jal {rd}, 1f; ebreak; 1:',
            'la t2, 1f - 3; jalr t2, 4(t2); ebreak; 1: add s1, s1, t2',
        ]),
    ])
    return text + rng.choice(['', f'; add s1, s1, {rd}'])


def program(seed):
    """The body runs three times, since pairs are used only once they have been decoded."""
    rng = random.Random(seed)
    body = '\n'.join(instruction(rng) for _ in range(6000))
    save = '\n'.join(f'sw {name}, {DATA_BYTES + 4 * i}(s0)'
                     for i, name in enumerate(REGISTERS + ['s1']))
    clear = '\n'.join(f'li {name}, 0' for name in REGISTERS + ['s1'])
    return f'''.option norelax; .globl _start; _start: la s0, data; li s2, 3\n{clear}
        again: {body}
        addi s2, s2, -1; beqz s2, done; j again
        done: {save}
        li a0, 1; mv a1, s0; li a2, {DATA_BYTES + 64}; li a7, 64; ecall
        andi a0, s1, 63; li a7, 93; ecall
        .data; .balign 64; data: .zero {DATA_BYTES + 64}\n'''


def run(*command):
    result = subprocess.run(command, capture_output=True, timeout=60)
    return result.returncode, result.stdout


def main():
    with tempfile.TemporaryDirectory() as folder:
        source, elf = Path(folder, 'mix.s'), Path(folder, 'mix.elf')
        for seed in range(8):
            source.write_text(program(seed))
            march = 'rv32imac' if seed else 'rv32ima'
            subprocess.run(['riscv64-unknown-elf-gcc', f'-march={march}', '-mabi=ilp32',
                            '-nostdlib', source, '-o', elf], check=True, timeout=60)
            expected = run('qemu-riscv32', elf)
            assert len(expected[1]) == DATA_BYTES + 64, expected
            assert run(sys.argv[1], elf) == expected, f'seed {seed} differs from QEMU'


if __name__ == '__main__':
    main()
