#include "tests/unit/guest_calls/fake_device.h"

#include <stdio.h>
#include <string.h>

struct fake_device device;

static bool is_memory(uint32_t address, uint32_t size)
{
    return (uint64_t)address + size <= MEMORY_BYTES;
}

static bool check_memory(void *context, uint32_t address, uint32_t size)
{
    (void)context;
    return is_memory(address, size) && !(device.absent && device.absent - address < size);
}

static bool read_memory(void *context, uint32_t address, void *bytes, uint32_t size)
{
    if (!check_memory(context, address, size))
        return false;
    memcpy(bytes, device.bytes + address, size);
    return true;
}

static bool write_memory(void *context, uint32_t address, const void *bytes, uint32_t size)
{
    (void)context;
    if (!is_memory(address, size))
        return false;
    memcpy(device.bytes + address, bytes, size);
    return true;
}

static void grant_memory(void *context, uint32_t address, uint32_t size)
{
    (void)context;
    assert_true(is_memory(address, size));
}

static void release_memory(void *context, uint32_t address, uint32_t size)
{
    grant_memory(context, address, size);
    memset(device.bytes + address, 0, size);
}

static bool is_variable(void *context, uint32_t address)
{
    (void)context;
    return address >= DATA_AT && address < device.process.heap_end;
}

static void *locate(void *context, uint32_t address)
{
    (void)context;
    return device.bytes + address;
}

struct fake_file *find_file(const char *name)
{
    for (size_t i = 0; i < sizeof device.files / sizeof *device.files; i++) {
        if (strcmp(device.files[i].name, name) == 0)
            return &device.files[i];
    }
    return NULL;
}

static int32_t open_file(void *context, struct sc_guest_path path, uint32_t flags)
{
    (void)context;
    struct fake_file *file = find_file(path.name);
    if (file && flags & SC_OPEN_CREATE && flags & SC_OPEN_EXCLUSIVE)
        return -SC_EEXIST;
    if (!file && !(flags & SC_OPEN_CREATE))
        return -SC_ENOENT;
    if (!file || flags & SC_OPEN_TRUNCATE) {
        file = file ? file : find_file("");
        *file = (struct fake_file){.opens = file->opens};
        snprintf(file->name, sizeof file->name, "%s", path.name);
    }
    file->opens++;
    return (int32_t)(file - device.files);
}

static int32_t close_file(void *context, uint32_t file)
{
    (void)context;
    assert_true(device.files[file].opens-- > 0);
    return 0;
}

static long at_most(long size, long room)
{
    return room < 0 ? 0 : size < room ? size : room;
}

static long read_file(void *context, uint32_t file, long position, void *bytes, uint32_t size)
{
    (void)context;
    long count = at_most(size, device.files[file].size - position);
    if (count)
        memcpy(bytes, device.files[file].bytes + position, (size_t)count);
    return count;
}

static long write_file(void *context, uint32_t file, long position, const void *bytes,
                       uint32_t size)
{
    (void)context;
    long count = at_most(size, FILE_BYTES - position);
    if (!count)
        return size ? -SC_EIO : 0;
    memcpy(device.files[file].bytes + position, bytes, (size_t)count);
    if (position + count > device.files[file].size)
        device.files[file].size = position + count;
    return count;
}

static int32_t describe_file(void *context, uint32_t file, struct sc_file_status *status)
{
    (void)context;
    *status = (struct sc_file_status){.size = device.files[file].size, .type = SC_FILE_REGULAR};
    return 0;
}

static int32_t describe_path(void *context, struct sc_guest_path path, bool follows_link,
                             struct sc_file_status *status)
{
    (void)follows_link;
    const struct fake_file *file = find_file(path.name);
    return file ? describe_file(context, (uint32_t)(file - device.files), status) : -SC_ENOENT;
}

static int32_t rename_file(void *context, struct sc_guest_path from, struct sc_guest_path to)
{
    (void)context;
    struct fake_file *file = find_file(from.name);
    if (!file)
        return -SC_ENOENT;
    snprintf(file->name, sizeof file->name, "%s", to.name);
    return 0;
}

static int32_t remove_file(void *context, struct sc_guest_path path, bool is_folder)
{
    return is_folder ? -SC_ENOTDIR : rename_file(context, path, (struct sc_guest_path){.name = ""});
}

static uint32_t read_console(void *context, void *bytes, uint32_t size)
{
    (void)context;
    size_t count = strnlen(device.input, size);
    memcpy(bytes, device.input, count);
    device.input += count;
    return (uint32_t)count;
}

static void write_console(void *context, uint32_t stream, const void *bytes, uint32_t size)
{
    (void)context;
    size_t used = strlen(device.output[stream]);
    assert_in_range(size, 1, sizeof device.output[stream] - used - 1);
    memcpy(device.output[stream] + used, bytes, size);
}

static void read_clock(void *context, struct sc_call_time *now)
{
    (void)context;
    *now = device.now;
}

static void note_sleep(void *context, const struct sc_call_time *time, bool is_deadline)
{
    (void)context;
    device.slept = *time;
    device.slept_to_deadline = is_deadline;
}

static void note_end(void *context, enum sc_call_end reason, uint32_t value)
{
    (void)context;
    device.ends++;
    device.end_reason = reason;
    device.end_value = value;
}

static void note_warning(void *context, const struct sc_call_message *message, uint32_t number)
{
    (void)context;
    device.warnings++;
    snprintf(device.warning, sizeof device.warning, "%s%u%s", message->before, number,
             message->after);
}

int use_buffers(void **state)
{
    (void)state;
    static const char arguments[] = "guest\0one\0two";
    static const struct sc_file_ops ops = {
        .open_file = open_file,
        .close_file = close_file,
        .read_file = read_file,
        .write_file = write_file,
        .describe_file = describe_file,
        .describe_path = describe_path,
        .remove_file = remove_file,
        .rename_file = rename_file,
        .read_console = read_console,
        .write_console = write_console,
    };
    device = (struct fake_device){
        .files = {{"digits", "0123456789", 10, 0}},
        .input = "",
        .memory = {NULL, read_memory, write_memory, check_memory, grant_memory, release_memory,
                   is_variable, NULL},
        .system = {NULL, read_clock, note_sleep, note_end, note_warning},
        .handles = {&ops, NULL, device.open, HANDLE_COUNT, HANDLE_COUNT},
        .process = {.arguments = arguments, .argument_bytes = sizeof arguments},
        .calls = {&device.memory,
                  &device.system,
                  &device.handles,
                  &device.process,
                  {device.buffers[0], device.buffers[1]},
                  BUFFER_BYTES,
                  device.gaps,
                  GAP_COUNT},
    };
    sc_handles_start(&device.handles);
    sc_process_lay_out(&device.process, HEAP_START, MAPPED_END, MEMORY_BYTES);
    return 0;
}

int use_memory_in_place(void **state)
{
    use_buffers(state);
    device.memory.check = NULL;
    device.memory.locate = locate;
    device.calls = (struct sc_calls){&device.memory,  &device.system, &device.handles,
                                     &device.process, {NULL, NULL},   0,
                                     device.gaps,     GAP_COUNT};
    return 0;
}

uint32_t put_text(uint32_t address, const char *text)
{
    memcpy(device.bytes + address, text, strlen(text) + 1);
    return address;
}

uint32_t word_at(uint32_t address)
{
    uint32_t word;
    memcpy(&word, device.bytes + address, sizeof word);
    return word;
}

const char *text_at(uint32_t address)
{
    return (const char *)device.bytes + address;
}

int32_t linux_call(uint32_t number, const uint32_t a[6])
{
    return sc_calls_linux(&device.calls, number, a, sc_process_first_sp(&device.process));
}

int32_t semihosting_call(uint32_t number, const uint32_t block[4])
{
    memcpy(device.bytes + BLOCK_AT, block, 4 * sizeof *block);
    return (int32_t)sc_calls_semihosting(&device.calls, number, BLOCK_AT);
}
