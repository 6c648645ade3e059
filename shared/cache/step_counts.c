#include "shared/cache/step_counts.h"

_Thread_local struct sc_step_counts sc_steps_taken;
