#include "shared/guest_calls/warnings.h"

static const struct sc_call_message warning_messages[] = {
    [SC_WARNING_LONG_COMMAND_LINE] = {"the arguments do not fit the guest's ",
                                      " bytes for its command line, so it gets none"},
    [SC_WARNING_MANY_ARGUMENTS] = {"picolibc keeps only the first ", " arguments"},
    [SC_WARNING_NO_PROGRAM_NAME] = {"no program name comes before the command line's ",
                                    " word(s); if the guest loses the first, give --program-name "
                                    "yes, else no"},
    [SC_WARNING_SIGNAL_HANDLER] = {"the guest's handler for signal ",
                                   " cannot be run, so the signal has its default effect"},
};

void sc_warn_once(const struct sc_calls *calls, enum sc_call_warning warning, uint32_t number)
{
    uint8_t bit = (uint8_t)(1U << warning);
    if (calls->process->warnings_given & bit)
        return;
    calls->process->warnings_given |= bit;
    calls->system->warn(calls->system->context, &warning_messages[warning], number);
}

static bool is_new_among_first(struct sc_process *process, uint32_t number)
{
    for (uint32_t i = 0; i < process->unknown_call_count; i++) {
        if (process->unknown_calls[i] == (uint16_t)number)
            return false;
    }
    if (process->unknown_call_count == SC_PROCESS_UNKNOWN_CALLS)
        return false;
    process->unknown_calls[process->unknown_call_count++] = (uint16_t)number;
    return true;
}

void sc_warn_of_unknown_call(const struct sc_calls *calls, uint32_t number)
{
    static const struct sc_call_message message = {
        "the guest made system call ", ", which is not supported here and gives ENOSYS"};
    const struct sc_call_system *system = calls->system;
    if (system->is_new_call ? system->is_new_call(system->context, number)
                            : is_new_among_first(calls->process, number))
        system->warn(system->context, &message, number);
}
