#include "shared/measure/energy.h"

#include <math.h>
#include <string.h>

#define LARGEST_FIGURE 1e12

const char *const sc_energy_figure_names[] = {
    "radio_mw", "cycle_pj", "sleep_uw", "ram_uw_per_kb", "bank_bytes", "search_uw", NULL,
};

static const double defaults[SC_ENERGY_FIGURE_COUNT] = {
    [SC_ENERGY_RADIO_MW] = 15,       [SC_ENERGY_CYCLE_PJ] = 150,    [SC_ENERGY_SLEEP_UW] = 3,
    [SC_ENERGY_RAM_UW_PER_KB] = 0.1, [SC_ENERGY_BANK_BYTES] = 1024, [SC_ENERGY_SEARCH_UW] = 150,
};

double sc_energy_figure(const struct sc_energy_figures *figures, enum sc_energy_figure figure)
{
    return figures->given[figure] ? figures->values[figure] : defaults[figure];
}

void sc_energy_figures_update(struct sc_energy_figures *figures,
                              const struct sc_energy_figures *changes)
{
    for (size_t i = 0; i < SC_ENERGY_FIGURE_COUNT; i++) {
        if (changes->given[i]) {
            figures->given[i] = true;
            figures->values[i] = changes->values[i];
        }
    }
}

void sc_energy_add(struct sc_energy *energy, const struct sc_energy_figures *figures,
                   const struct sc_counters *counters)
{
    double link_s = sc_seconds(sc_counters_link_ns(counters));
    double outage_s = sc_seconds(counters->outage_wait_ns);
    double idle_s = link_s + outage_s + sc_seconds(counters->sleep_ns + counters->store_wait_ns);
    double cycles = (double)sc_counters_busy_cycles(counters);
    double bank_bytes = fmax(1, sc_energy_figure(figures, SC_ENERGY_BANK_BYTES));
    double powered_kb = ceil((double)counters->ram_bytes / bank_bytes) * bank_bytes / 1024;

    energy->radio_j += sc_energy_figure(figures, SC_ENERGY_RADIO_MW) * 1e-3 * link_s +
                       sc_energy_figure(figures, SC_ENERGY_SEARCH_UW) * 1e-6 * outage_s;
    energy->processor_j += sc_energy_figure(figures, SC_ENERGY_CYCLE_PJ) * 1e-12 * cycles +
                           sc_energy_figure(figures, SC_ENERGY_SLEEP_UW) * 1e-6 * idle_s;
    energy->ram_j += sc_energy_figure(figures, SC_ENERGY_RAM_UW_PER_KB) * 1e-6 * powered_kb *
                     sc_seconds(counters->time_ns);
}

void sc_energy_add_flash(struct sc_energy *energy, const struct sc_flash *flash,
                         const struct sc_counters *counters)
{
    energy->flash_j += sc_flash_energy_j(flash, counters);
}

double sc_energy_total_j(const struct sc_energy *energy)
{
    return energy->radio_j + energy->processor_j + energy->ram_j + energy->flash_j;
}

static int read_value(int figure, const char *text, double *value, struct sc_failure *failure)
{
    if (figure != SC_ENERGY_BANK_BYTES)
        return sc_parse_number(text, value, failure);
    uint64_t bytes;
    if (sc_parse_size(text, &bytes, failure) < 0)
        return -1;
    *value = (double)bytes;
    return bytes ? 0 : sc_fail(failure, "a bank cannot be empty; write for example bank_bytes=4K");
}

static int read_figure(char *text, struct sc_energy_figures *figures, struct sc_failure *failure)
{
    char *equals = strchr(text, '=');
    if (!equals)
        return sc_fail(failure, "'%.100s' is not NAME=VALUE; write for example radio_mw=30", text);
    *equals = '\0';
    int figure = sc_parse_name(text, sc_energy_figure_names, failure);
    if (figure < 0 || read_value(figure, equals + 1, &figures->values[figure], failure) < 0)
        return -1;
    if (figures->values[figure] > LARGEST_FIGURE)
        return sc_fail(failure, "%s is past the limit of %g", text, LARGEST_FIGURE);
    figures->given[figure] = true;
    return 0;
}

int sc_option_energy(const struct sc_option *option, const char *text, void *field,
                     struct sc_failure *failure)
{
    (void)option;
    struct sc_words parts = sc_words_split_list(text);
    int status = 0;
    for (size_t i = 0; i < parts.count && status == 0; i++)
        status = read_figure(parts.items[i], field, failure);
    sc_words_free(&parts);
    return status;
}
