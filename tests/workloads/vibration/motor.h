/* A modelled motor, for boards with no sensor. */
#ifndef VIBRATION_MOTOR_H
#define VIBRATION_MOTOR_H

#include <stdint.h>

void motor_start(uint32_t seed);
/* The next sample of an accelerometer on its housing, in thousandths of g. */
int32_t motor_sample(void);

#endif
