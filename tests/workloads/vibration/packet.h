/* Packets on the UART: $KIND,SEQUENCE,FIELD...*CRC and a newline. One task builds them. */
#ifndef VIBRATION_PACKET_H
#define VIBRATION_PACKET_H

#include "node.h"

void packet_begin(char kind);
void packet_add_text(const char *text);
void packet_add_number(uint32_t number);
/* Adds two fields: a Rice parameter, and the Rice-coded differences of the samples in base 64. */
void packet_add_waveform(const struct window *window);
void packet_end(void);

#endif
