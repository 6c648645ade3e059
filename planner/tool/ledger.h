/* Amounts put down to the guest's functions, and printed largest first. */
#ifndef SC_TOOL_LEDGER_H
#define SC_TOOL_LEDGER_H

#include "planner/partition/partition.h"

struct sc_account {
    const struct sc_symbol *function; /* NULL for code that no symbol covers */
    double misses, bytes, wait_ns;
};

/* Set `program`, and zero the rest. */
struct sc_ledger {
    const struct sc_program *program;
    SC_ARRAY(struct sc_account) accounts;
    struct sc_index_map account_of_function, account_at;
};

struct sc_account *sc_ledger_account(struct sc_ledger *ledger, uint32_t address);

/* Shares a partition's `bytes` among the functions whose code it holds. */
void sc_ledger_share(struct sc_ledger *ledger, const struct sc_partition *partition, double bytes);

/* Orders the accounts by falling wait, then bytes. No more may be entered afterwards. */
void sc_ledger_sort(struct sc_ledger *ledger);

/* The function's name, safe for a terminal. The caller frees it. */
char *sc_account_name(const struct sc_account *account);

void sc_ledger_free(struct sc_ledger *ledger);

#endif
