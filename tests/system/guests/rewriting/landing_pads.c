/* Unwinds with libgcc, as a C++ exception does, so control reaches code that only tables name. */
#include <stddef.h>
#include <unwind.h>

enum {
    CALL_WRITE = 64,
    CALL_EXIT = 93,
    DEPTH = 4
};

#define LEAVING __attribute__((cleanup(leave)))

extern char frames[];
void __register_frame_info(const void *table, void *object);

static void call(long number, long first, long second, long third)
{
    register long a0 __asm__("a0") = first, a1 __asm__("a1") = second, a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

_Noreturn void abort(void)
{
    for (;;)
        call(CALL_EXIT, 1, 0, 0);
}

/* With no heap the unwinder searches its tables in order. */
void *malloc(size_t bytes)
{
    (void)bytes;
    return NULL;
}

void free(void *block)
{
    (void)block;
}

static void leave(char *letter)
{
    call(CALL_WRITE, 1, (long)letter, 1);
    if (*letter == '\n')
        call(CALL_EXIT, 0, 0, 0);
}

static _Unwind_Reason_Code go_on(int version, _Unwind_Action actions, _Unwind_Exception_Class class,
                                 struct _Unwind_Exception *exception,
                                 struct _Unwind_Context *context, void *argument)
{
    (void)version, (void)actions, (void)class, (void)exception, (void)context, (void)argument;
    return _URC_NO_REASON;
}

__attribute__((noinline)) int descend(int depth)
{
    static struct _Unwind_Exception exception;
    LEAVING char outer = (char)('a' + depth);
    if (depth == 0)
        return (int)_Unwind_ForcedUnwind(&exception, go_on, NULL);
    if (depth % 2 == 0)
        return descend(depth - 1) + 1;
    LEAVING char inner = (char)('A' + depth);
    return descend(depth - 1) + 2;
}

void _start(void)
{
    static long object[16];
    __register_frame_info(frames, object);
    LEAVING char last = '\n';
    descend(DEPTH);
    abort();
}

void *memset(void *to, int value, size_t bytes)
{
    for (volatile char *at = to; bytes--;)
        *at++ = (char)value;
    return to;
}

void *memcpy(void *to, const void *from, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        ((volatile char *)to)[i] = ((const char *)from)[i];
    return to;
}

size_t strlen(const char *text)
{
    volatile size_t length = 0;
    while (text[length])
        length++;
    return length;
}
