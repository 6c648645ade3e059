/* The machine as a device uses it, running from a tcache. */
#include "tests/unit/unit.h"

#include <string.h>

#include "shared/isa/rv32/interpreter/hart.h"
#include "shared/isa/rv32/interpreter/ops.h"
#include "shared/isa/rv32/interpreter/step.h"
#include "shared/machine/machine.h"
#include "tests/unit/rv32/assemble.h"

enum {
    TCACHE_BYTES = 4096,
    BASE = 0x8000,
    DATA = 0x8000
};

struct device {
    struct sc_machine machine;
    uint8_t tcache[TCACHE_BYTES];
};

static void start(struct device *device, struct sc_machine_config config)
{
    memset(device->tcache, 0, TCACHE_BYTES);
    sc_machine_init(&device->machine, &sc_rv32_cpu_ops, &config);
    sc_machine_attach_tcache(&device->machine, device->tcache, TCACHE_BYTES, BASE);
    sc_machine_add_segment(&device->machine, DATA, 4096, false);
    sc_machine_start(&device->machine, 0);
    device->machine.cpu.pc = BASE;
}

static void place(struct device *device, uint32_t offset, const void *bytes, uint32_t size)
{
    memcpy(device->tcache + offset, bytes, size);
    sc_machine_invalidate(&device->machine, offset, size);
}

#define PLACE(device, offset, ...)                                                                 \
    place(device, offset, (uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}))

static enum sc_run_result run_from(struct device *device, uint32_t offset)
{
    enum sc_run_result result;
    device->machine.cpu.pc = BASE + offset;
    while ((result = sc_machine_run(&device->machine, UINT64_MAX)) == SC_RUN_PAUSED)
        continue;
    return result;
}

static void exits_trap_and_can_be_patched(void **state)
{
    (void)state;
    struct device device;
    struct sc_cpu *cpu = &device.machine.cpu;
    start(&device, (struct sc_machine_config){0});
    PLACE(&device, 2, LI(A0, 1), LI(A1, 2), EXIT_WORD, LI(A2, 3), 0x0010001b);
    assert_int_equal(run_from(&device, 2), SC_RUN_TRAP);
    assert_true(cpu->pc == BASE + 10 && cpu->instructions == 2 &&
                device.machine.trap_bits == EXIT_WORD);
    PLACE(&device, 10, JAL(ZERO, 4));
    /* Only the upper half of a pair's second instruction changes. */
    place(&device, 8, &(uint16_t){(uint16_t)(LI(A1, 9) >> 16)}, 2);
    assert_int_equal(run_from(&device, 2), SC_RUN_TRAP);
    assert_true(cpu->pc == BASE + 18 && cpu->instructions == 6 &&
                sc_hart_of(&device.machine)->x[A1] == 9);
    sc_machine_free(&device.machine);
}

static void only_the_lookup_addresses_the_tcache(void **state)
{
    (void)state;
    struct device device;
    start(&device, (struct sc_machine_config){0});
    const uint32_t *x = sc_hart_of(&device.machine)->x;
    sc_machine_set_lookup_bytes(&device.machine, 64);
    PLACE(&device, 0, IMMEDIATE(AUIPC, T0, 0, 0), LI(A0, -7), STORE(SW, A0, T0, 60),
          IMMEDIATE(LW, A1, T0, 60), IMMEDIATE(LHU, A2, T0, 62), JAL(ZERO, 44));
    PLACE(&device, 64, IMMEDIATE(LW, A3, T0, 60), STORE(SW, ZERO, T0, 60),
          IMMEDIATE(LW, A4, T0, 60), EXIT_WORD);
    assert_int_equal(run_from(&device, 0), SC_RUN_TRAP);
    assert_true(x[A1] == (uint32_t)-7 && x[A2] == 0xffff && x[A3] == 0 &&
                device.tcache[60] == 0xf9);
    PLACE(&device, 0, IMMEDIATE(LW, A0, T0, -4));
    assert_int_equal(run_from(&device, 0), SC_RUN_STOPPED);
    assert_int_equal(device.machine.stop.fault, SC_GUEST_FAULT_OUTSIDE_TCACHE);
    sc_machine_free(&device.machine);
}

static void the_lookups_own_stores_leave_no_stale_code(void **state)
{
    (void)state;
    static const uint32_t targets[] = {16, 64};
    for (size_t i = 0; i < SC_COUNT(targets); i++) {
        struct device device;
        start(&device, (struct sc_machine_config){0});
        uint32_t *x = sc_hart_of(&device.machine)->x;
        sc_machine_set_lookup_bytes(&device.machine, 64);
        PLACE(&device, 0, STORE(SW, A0, T0, 0), IMMEDIATE(JALR, ZERO, T0, 0));
        PLACE(&device, targets[i] + 4, EXIT_WORD);
        x[T0] = BASE + targets[i];
        for (uint32_t value = 1; value < 4; value++) {
            x[A0] = LI(A1, value);
            run_from(&device, 0);
            assert_int_equal(x[A1], value);
        }
        sc_machine_free(&device.machine);
    }
}

static void real_and_virtual_csrs_are_apart(void **state)
{
    (void)state;
    struct device device;
    start(&device, (struct sc_machine_config){0});
    const uint32_t *x = sc_hart_of(&device.machine)->x;
    PLACE(&device, 0, LI(A0, 7), IMMEDIATE(CSRRW, ZERO, A0, SC_RV32_MSCRATCH),
          IMMEDIATE(CSRRW, ZERO, A0, SC_RV32_MEPC), LI(TP, 16),
          IMMEDIATE(CSRRW, TP, TP, SC_RV32_MSCRATCH), IMMEDIATE(CSRRS, A1, A0, SC_RV32_MSCRATCH),
          IMMEDIATE(CSRRS, A2, ZERO, SC_RV32_MEPC), IMMEDIATE(CSRRS, A3, ZERO, 0xc02), EXIT_WORD);
    assert_int_equal(run_from(&device, 0), SC_RUN_TRAP);
    assert_true(x[TP] == 7 && x[A1] == 16 && x[A2] == 6 && x[A3] == 7);
    sc_rv32_guest_csr(&device.machine, IMMEDIATE(CSRRW, A1, A0, SC_RV32_MSCRATCH) ^ 0x73 ^ 0x1b);
    assert_true(x[A1] == 0 && sc_hart_of(&device.machine)->csrs.trap.mscratch == 7 &&
                x[SC_HART_MSCRATCH] == 23);
    sc_rv32_guest_csr(&device.machine, IMMEDIATE(CSRRW, ZERO, A0, 0xc02));
    assert_int_equal(device.machine.stop.fault, SC_GUEST_FAULT_ILLEGAL);
    sc_machine_free(&device.machine);
}

static void reservation_outlives_a_trap(void **state)
{
    (void)state;
    struct device device;
    start(&device, (struct sc_machine_config){0});
    PLACE(&device, 0, LUI(A0, DATA), REGS(LR, A1, A0, 0), EXIT_WORD, REGS(SC, A2, A0, A0),
          REGS(SC, A3, A0, A0), EXIT_WORD);
    run_from(&device, 0);
    run_from(&device, 12);
    assert_true(sc_hart_of(&device.machine)->x[A2] == 0 && sc_hart_of(&device.machine)->x[A3] == 1);
    sc_machine_free(&device.machine);
}

static void slow_memory_costs_cycles(void **state)
{
    (void)state;
    struct device device;
    start(&device, (struct sc_machine_config){0});
    PLACE(&device, 0, LI(A0, 1000), IMMEDIATE(ADDI, A0, A0, -1),
          IMMEDIATE(CSRRS, A1, ZERO, SC_RV32_MIE), BRANCH(BNE, A0, ZERO, -8), EXIT_WORD);
    sc_machine_set_slow_memory(&device.machine, 8, 4);
    run_from(&device, 0);
    assert_int_equal(device.machine.cpu.instructions, 3001);
    assert_int_equal(device.machine.clock.cycles, 1001 + 2000 * 4);
    sc_machine_free(&device.machine);
}

static void wfi_skips_to_the_deadline(void **state)
{
    (void)state;
    struct device device;
    struct sc_machine *machine = &device.machine;
    const sc_picoseconds decade = SC_PS_PER_SECOND * 3600 * 24 * 3650;
    start(&device, (struct sc_machine_config){.cpu_hz = 1000000, .duration = decade});
    PLACE(&device, 0, LUI(A0, SC_TIMER_MTIMECMP), LI(A1, 1000), STORE(SW, A1, A0, 0),
          LI(A1, SC_LINE_TIMER), IMMEDIATE(CSRRS, ZERO, A1, SC_RV32_MIE), PLAIN(WFI),
          LUI(A2, SC_TIMER_MTIME + 8), IMMEDIATE(LW, A2, A2, -8), EXIT_WORD, LUI(A1, 1 << 24),
          STORE(SW, A1, A0, 4), PLAIN(WFI));
    assert_int_equal(run_from(&device, 0), SC_RUN_TRAP);
    /* Six cycles of 1 us, sleep until 100 us, and one more cycle before the load. */
    assert_true(machine->clock.slept == 94 * SC_PS_PER_US);
    assert_int_equal(sc_hart_of(machine)->x[A2], 1010);
    assert_int_equal(run_from(&device, 36), SC_RUN_STOPPED);
    assert_true(machine->stop.reason == SC_GUEST_DURATION &&
                sc_clock_now(&machine->clock) == decade);
    sc_machine_free(machine);
}

static void limits_stop_on_the_exact_instruction(void **state)
{
    (void)state;
    for (int kind = 0; kind < 3; kind++) {
        struct device device;
        struct sc_machine *machine = &device.machine;
        start(&device, (struct sc_machine_config){.max_instructions = kind == 0 ? 65900 : 0,
                                                  .duration = kind == 1 ? 1000 * SC_PS_PER_US : 0});
        if (kind == 2) {
            sc_hart_of(machine)->timer->deadline = 1000 * SC_PS_PER_US;
            sc_hart_of(machine)->csrs =
                (struct sc_csrs){.trap = {.mstatus = SC_RV32_MSTATUS_MIE, .mie = SC_LINE_TIMER}};
        }
        /* The longest straight run that fits, of 2-byte instructions. */
        for (uint32_t offset = 0; offset < TCACHE_BYTES - 4; offset += 2)
            place(&device, offset, &(uint16_t){0x0505}, 2); /* c.addi a0, 1 */
        PLACE(&device, TCACHE_BYTES - 4, JAL(ZERO, 4 - TCACHE_BYTES));
        sc_clock_charge(&machine->clock, 100);
        assert_int_equal(run_from(&device, 0), SC_RUN_STOPPED);
        assert_int_equal(machine->cpu.instructions, 65900);
        assert_int_equal(sc_hart_of(machine)->x[A0], 65900 - 65900 / 2047);
        assert_string_equal(sc_guest_end_name(machine->stop.reason),
                            ((const char *[]){"max-instructions", "duration", "fault"})[kind]);
        sc_machine_free(machine);
    }
}

static void each_machine_has_its_own_place_in_the_samples(void **state)
{
    (void)state;
    const struct sc_samples samples = {.values = (uint32_t[]){5, 0xfffffffe}, .count = 2};
    const struct sc_sensor sensor = {DATA + 8, .samples = &samples};
    for (int i = 0; i < 2; i++) {
        struct device device;
        start(&device, (struct sc_machine_config){.sensors = &sensor, .sensor_count = 1});
        const uint32_t *x = sc_hart_of(&device.machine)->x;
        PLACE(&device, 0, LUI(A0, DATA), STORE(SW, A0, A0, 4), IMMEDIATE(LW, A1, A0, 8),
              IMMEDIATE(LBU, A2, A0, 8), IMMEDIATE(LW, A3, A0, 8), IMMEDIATE(LW, A4, A0, 4),
              EXIT_WORD);
        run_from(&device, 0);
        assert_true(x[A1] == 5 && x[A2] == 0xfe && x[A3] == 5 && x[A4] == DATA);
        sc_machine_free(&device.machine);
    }
}

/* Any operation, access or short branch. A5 stays the base of the data. */
static uint32_t random_instruction(uint32_t *seed)
{
    static const enum sc_op ops[] = {SC_OP_ADDI, SC_OP_ADDI, SC_OP_ADD,  SC_OP_SLLI, SC_OP_SRLI,
                                     SC_OP_XOR,  SC_OP_MUL,  SC_OP_ANDI, SC_OP_LW,   SC_OP_LBU,
                                     SC_OP_SW,   SC_OP_SH,   SC_OP_BNE,  SC_OP_BEQ};
    struct sc_insn insn = {.op = ops[next_random(seed) % SC_COUNT(ops)]};
    enum sc_insn_format format = sc_ops[insn.op].format;
    uint8_t first = (uint8_t)(A0 + next_random(seed) % 5),
            second = (uint8_t)(A0 + next_random(seed) % 5);
    insn.rs1 = sc_op_width(insn.op) ? A5 : first;
    insn.rd = format == SC_FORMAT_S || format == SC_FORMAT_B ? 0 : first;
    insn.rs2 = format == SC_FORMAT_R || format == SC_FORMAT_S ? second : 0;
    insn.imm = format == SC_FORMAT_R   ? 0
               : format == SC_FORMAT_B ? 8
                                       : (int32_t)(next_random(seed) % 32);
    uint32_t half = sc_insn_compress(insn);
    return half && next_random(seed) & 16 ? half | 0x0585U << 16 /* c.addi a1, 1 */
                                          : sc_insn_encode(insn);
}

/* One device runs in long slices and is told exactly what changed; the other steps and forgets. */
static void rewriting_and_slicing_change_nothing(void **state)
{
    (void)state;
    enum {
        FIRST = 900,
        WORDS = 64,
        SLICE = 1500
    };
    struct device fast, slow, *both[] = {&fast, &slow};
    uint32_t seed = 7;
    for (int i = 0; i < 2; i++) {
        start(both[i], (struct sc_machine_config){0});
        for (uint32_t word = 0; word <= WORDS; word++)
            PLACE(both[i], FIRST + 4 * word, IMMEDIATE(ADDI, A0, A0, 3));
        PLACE(both[i], FIRST + 4 * WORDS + 4, JAL(ZERO, -4 * WORDS - 4));
        sc_hart_of(&both[i]->machine)->x[A5] = DATA + 48;
    }
    for (int round = 0; round < 1000; round++) {
        uint32_t offset = FIRST + 4 * (next_random(&seed) % WORDS),
                 bits = random_instruction(&seed);
        for (int i = 0; i < 2; i++) {
            PLACE(both[i], offset, bits);
            both[i]->machine.cpu.pc = BASE + FIRST;
        }
        sc_machine_invalidate(&slow.machine, 0, TCACHE_BYTES);
        assert_int_equal(sc_machine_run(&fast.machine, SLICE), SC_RUN_PAUSED);
        for (int i = 0; i < SLICE; i++)
            sc_machine_run(&slow.machine, 1);
        assert_memory_equal(sc_hart_of(&fast.machine)->x, sc_hart_of(&slow.machine)->x,
                            32 * sizeof(uint32_t));
        assert_int_equal(fast.machine.cpu.pc, slow.machine.cpu.pc);
        assert_int_equal(fast.machine.cpu.instructions, (round + 1) * SLICE);
    }
    sc_machine_free(&fast.machine);
    sc_machine_free(&slow.machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exits_trap_and_can_be_patched),
        cmocka_unit_test(only_the_lookup_addresses_the_tcache),
        cmocka_unit_test(the_lookups_own_stores_leave_no_stale_code),
        cmocka_unit_test(real_and_virtual_csrs_are_apart),
        cmocka_unit_test(reservation_outlives_a_trap),
        cmocka_unit_test(slow_memory_costs_cycles),
        cmocka_unit_test(wfi_skips_to_the_deadline),
        cmocka_unit_test(limits_stop_on_the_exact_instruction),
        cmocka_unit_test(each_machine_has_its_own_place_in_the_samples),
        cmocka_unit_test(rewriting_and_slicing_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
