/* A guest with all its data in the board's RAM. */
#include "client/firmware/calls.h"
#include "client/firmware/cpu.h"
#include "client/firmware/guest.h"
#include "client/firmware/link.h"
#include "client/firmware/ram.h"
#include "client/firmware/stop.h"

const struct sc_calls sc_guest_calls = {
    .memory = &sc_ram,
    .system = &sc_board_system,
    .handles = &sc_board_handles,
    .process = &sc_board_process,
    .gaps = sc_board_gaps,
    .gap_count = SC_FIRMWARE_GAPS,
};

uint32_t sc_guest_start(struct sc_config *config, uint32_t *registers)
{
    sc_ram_open(config);
    sc_link_open(config);
    uint32_t pc;
    int error = sc_client_start(config, &pc);
    if (error)
        sc_stop_for(error);
    sc_board_calls_adopt_welcome();
    sc_cpu_set_sp(registers, sc_ram_make_stack());
    return pc;
}

bool sc_guest_serve_data_trap(uint32_t *registers, uint32_t *pc)
{
    (void)registers;
    (void)pc;
    return false;
}

uint32_t sc_guest_sp(uint32_t sp)
{
    return sp;
}
