/* The numbers of semihosting's calls. The firmware also makes them of its own host. */
#ifndef SC_GUEST_CALLS_SEMIHOSTING_H
#define SC_GUEST_CALLS_SEMIHOSTING_H

enum sc_semihosting_number {
    SC_SYS_OPEN = 0x01,
    SC_SYS_CLOSE = 0x02,
    SC_SYS_WRITEC = 0x03,
    SC_SYS_WRITE0 = 0x04,
    SC_SYS_WRITE = 0x05,
    SC_SYS_READ = 0x06,
    SC_SYS_READC = 0x07,
    SC_SYS_ISERROR = 0x08,
    SC_SYS_ISTTY = 0x09,
    SC_SYS_SEEK = 0x0a,
    SC_SYS_FLEN = 0x0c,
    SC_SYS_TMPNAM = 0x0d,
    SC_SYS_REMOVE = 0x0e,
    SC_SYS_RENAME = 0x0f,
    SC_SYS_CLOCK = 0x10,
    SC_SYS_TIME = 0x11,
    SC_SYS_SYSTEM = 0x12,
    SC_SYS_ERRNO = 0x13,
    SC_SYS_GET_CMDLINE = 0x15,
    SC_SYS_HEAPINFO = 0x16,
    SC_SYS_EXIT = 0x18,
    SC_SYS_EXIT_EXTENDED = 0x20,
    SC_SYS_ELAPSED = 0x30,
    SC_SYS_TICKFREQ = 0x31,
};

/* The reason that SC_SYS_EXIT gives for a normal end. */
enum {
    SC_SYS_APPLICATION_EXIT = 0x20026
};

#endif
