/* Sleeps until each of six samples, and passes it on to an actuator. */
#include "board.h"

#define SENSOR 0x40000000
#define SENSOR_SOURCE 40
#define VALVE 0x40000010

int main(void)
{
    route(SENSOR_SOURCE, 1);
    for (int i = 0; i < 6; i++) {
        uint32_t source = await_source();
        WORD(VALVE) = WORD(SENSOR) + WORD(SENSOR);
        WORD(PLIC_CLAIM) = source;
    }
    show("valve", WORD(VALVE));
    return 0;
}
