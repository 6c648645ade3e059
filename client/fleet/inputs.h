/* What each guest is given: arguments, a folder, sensors and actuators, with {id} filled in. */
#ifndef SC_FLEET_INPUTS_H
#define SC_FLEET_INPUTS_H

#include "client/fleet/actuator_logs.h"
#include "client/fleet/settings.h"
#include "shared/machine/machine.h"

/* The samples of one --sensor: one set for all devices, or one for each. */
typedef SC_ARRAY(struct sc_samples) sc_recordings;

/* What all devices share. All zeros is empty. */
struct sc_inputs {
    SC_ARRAY(sc_recordings) sensors;
};

/* What one device's machine is configured from. */
struct sc_guest_inputs {
    struct sc_words arguments;
    char *dir;
    struct sc_sensor *sensors;
    struct sc_actuator_logs logs;
};

/* Reads every sensor's files and checks every folder. Free `inputs` also after a failure. */
int sc_inputs_load(struct sc_inputs *inputs, const struct sc_settings *settings,
                   struct sc_failure *failure);
void sc_inputs_free(struct sc_inputs *inputs);

/* The machine of this process's device number `index`, with no console. It points into `guest`. */
struct sc_machine_config sc_inputs_configure(const struct sc_inputs *inputs,
                                             const struct sc_settings *settings, uint32_t index,
                                             struct sc_guest_inputs *guest);
void sc_guest_inputs_free(struct sc_guest_inputs *guest);

#endif
