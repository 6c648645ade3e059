/* Measures a tick that switches tasks as the tasks see it: by minstret, from the last instruction
 * of the one that is preempted to the first of the one that wakes. */
#ifndef VIBRATION_SWITCH_COST_H
#define VIBRATION_SWITCH_COST_H

#include <stdint.h>

/* The least of some trials, which leaves out those that waited for code. */
extern uint32_t switch_cost;

/* The most urgent task calls the first while the least urgent calls the second. */
void switch_cost_measure(void);
void switch_cost_be_preempted(void);

#endif
