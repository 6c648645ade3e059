#include "shared/machine/power.h"

void sc_power_schedule_cut(struct sc_machine *machine)
{
    sc_picoseconds period = machine->reboot_every;
    machine->duration = machine->run_end;
    if (period)
        machine->duration = SC_MIN(machine->run_end, (machine->clock.booted / period + 1) * period);
}

bool sc_power_is_cut(const struct sc_machine *machine)
{
    return machine->stop.reason == SC_GUEST_DURATION &&
           !sc_clock_has_reached(&machine->clock, machine->run_end);
}

void sc_power_carry_on(struct sc_machine *machine, const struct sc_machine *old)
{
    machine->clock = old->clock;
    machine->duration = old->duration;
    machine->past = old->past;
    machine->cpu.instructions = old->cpu.instructions;
    machine->interrupts = old->interrupts;
    machine->stray_warnings = old->stray_warnings;
}

void sc_power_restore(struct sc_machine *machine, const struct sc_machine *old)
{
    sc_power_carry_on(machine, old);
    machine->past = (struct sc_machine_past){
        .reboots = old->past.reboots + 1,
        .cycles = old->clock.cycles + old->clock.charged_cycles,
        .instructions = old->cpu.instructions + old->clock.charged_cycles,
        .image_bytes = SC_MAX(old->past.image_bytes, old->memory.image_bytes),
        .written_bytes = SC_MAX(old->past.written_bytes, old->memory.written_bytes),
    };
    machine->clock.booted = sc_clock_now(&machine->clock);
    sc_power_schedule_cut(machine);
}
