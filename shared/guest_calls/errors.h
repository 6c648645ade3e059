/* Linux's error numbers, which guests expect whatever serves them. Results hold them negated. */
#ifndef SC_GUEST_CALLS_ERRORS_H
#define SC_GUEST_CALLS_ERRORS_H

enum {
    SC_EPERM = 1,
    SC_ENOENT = 2,
    SC_ESRCH = 3,
    SC_EIO = 5,
    SC_E2BIG = 7,
    SC_EBADF = 9,
    SC_EAGAIN = 11,
    SC_ENOMEM = 12,
    SC_EACCES = 13,
    SC_EFAULT = 14,
    SC_EEXIST = 17,
    SC_ENODEV = 19,
    SC_ENOTDIR = 20,
    SC_EISDIR = 21,
    SC_EINVAL = 22,
    SC_EMFILE = 24,
    SC_ENOTTY = 25,
    SC_EFBIG = 27,
    SC_ESPIPE = 29,
    SC_ERANGE = 34,
    SC_ENAMETOOLONG = 36,
    SC_ENOSYS = 38,
    SC_ETIMEDOUT = 110,
};

#endif
