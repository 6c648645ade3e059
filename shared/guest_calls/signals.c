#include "shared/guest_calls/signals.h"

#include "shared/guest_calls/process.h"
#include "shared/guest_calls/transfer.h"
#include "shared/guest_calls/warnings.h"

enum {
    LAST_KEPT_SIGNAL = 32,
    LAST_SIGNAL = 64,
    SIGNAL_SET_BYTES = 8,
    ACTION_BYTES = 16, /* the handler, flags and a set */
    HANDLER_DEFAULT = 0,
    HANDLER_IGNORE = 1,
    STACK_IS_DISABLED = 2,
};

enum {
    MASK_BLOCK,
    MASK_UNBLOCK,
    MASK_SET
};

/* As bits of a set: SIGKILL and SIGSTOP; SIGCHLD, SIGCONT, SIGURG and SIGWINCH. */
enum {
    UNSTOPPABLE_SIGNALS = 1 << (9 - 1) | 1 << (19 - 1),
    HARMLESS_SIGNALS = 1 << (17 - 1) | 1 << (18 - 1) | 1 << (23 - 1) | 1 << (28 - 1),
};

static uint32_t signal_bit(uint32_t signal)
{
    return signal <= LAST_KEPT_SIGNAL ? 1U << (signal - 1) : 0;
}

static void deliver_signal(const struct sc_calls *calls, uint32_t signal)
{
    struct sc_signals *signals = &calls->process->signals;
    uint32_t bit = signal_bit(signal);
    signals->pending = (signals->pending & ~bit) | (signals->blocked & bit);
    if (bit & (signals->blocked | signals->ignored))
        return;
    if (bit & signals->handled)
        sc_warn_once(calls, SC_WARNING_SIGNAL_HANDLER, signal);
    if (!(bit & HARMLESS_SIGNALS))
        sc_linux_kill(calls, signal);
}

int32_t sc_linux_sigaction(const struct sc_calls *calls, const uint32_t *a)
{
    struct sc_signals *signals = &calls->process->signals;
    uint32_t signal = a[0], action = a[1], old = a[2], handler = HANDLER_DEFAULT;
    if (a[3] != SIGNAL_SET_BYTES || signal - 1 >= LAST_SIGNAL)
        return -SC_EINVAL;
    uint32_t bit = signal_bit(signal);
    if (action && bit & UNSTOPPABLE_SIGNALS)
        return -SC_EINVAL;
    if (action && !sc_transfer_in(calls, action, &handler, sizeof handler))
        return -SC_EFAULT;
    if (old && sc_transfer_zeros(calls, old, ACTION_BYTES) && signals->ignored & bit)
        sc_transfer_word(calls, old, HANDLER_IGNORE);
    if (action) {
        signals->ignored = (signals->ignored & ~bit) | (handler == HANDLER_IGNORE ? bit : 0);
        signals->handled = (signals->handled & ~bit) | (handler > HANDLER_IGNORE ? bit : 0);
        signals->pending &= ~(signals->ignored & bit);
    }
    return 0;
}

int32_t sc_linux_sigprocmask(const struct sc_calls *calls, const uint32_t *a)
{
    struct sc_signals *signals = &calls->process->signals;
    uint32_t how = a[0], given = a[1], old = a[2], set = 0;
    if (a[3] != SIGNAL_SET_BYTES || (given && how > MASK_SET))
        return -SC_EINVAL;
    if (given && !sc_transfer_in(calls, given, &set, sizeof set))
        return -SC_EFAULT;
    if (old && sc_transfer_zeros(calls, old, SIGNAL_SET_BYTES))
        sc_transfer_word(calls, old, signals->blocked);
    if (!given)
        return 0;
    if (how != MASK_SET)
        set = how == MASK_BLOCK ? signals->blocked | set : signals->blocked & ~set;
    signals->blocked = set & ~(uint32_t)UNSTOPPABLE_SIGNALS;
    for (uint32_t signal = 1; signal <= LAST_KEPT_SIGNAL; signal++) {
        if (signals->pending & signal_bit(signal))
            deliver_signal(calls, signal);
    }
    return 0;
}

/* No handler runs, so none needs a stack. */
int32_t sc_linux_sigaltstack(const struct sc_calls *calls, uint32_t old)
{
    static const uint32_t no_stack[] = {0, STACK_IS_DISABLED, 0};
    return old ? sc_transfer_result(calls, old, no_stack, sizeof no_stack) : 0;
}

int32_t sc_linux_send_signal(const struct sc_calls *calls, bool is_to_self, uint32_t signal)
{
    if (!is_to_self)
        return -SC_ESRCH;
    if (signal > LAST_SIGNAL)
        return -SC_EINVAL;
    if (signal)
        deliver_signal(calls, signal);
    return 0;
}
