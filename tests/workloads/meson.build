# Guests, built by the stock cross compiler. docs/workloads.md describes them.

guest_flags = ['--specs=picolibc.specs', '-march=rv32imac', '-mabi=ilp32', '-O2']
guest_semihost = ['--oslib=semihost', '--crt0=semihost']
# These addresses are RAM on QEMU's virt board, clear of the firmware.
guest_memory = ['-Wl,--defsym=__flash=0x80100000,--defsym=__flash_size=0x100000',
  '-Wl,--defsym=__ram=0x80400000,--defsym=__ram_size=0x800000,--defsym=__stack_size=0x20000']
examples_dir = data_dir / 'examples'

# The stb headers have a folder to themselves, so no header of the host's libc comes in reach.
stb_include = dependency('stb').get_variable('includedir')

frame = ['common/main', 'common/random']
workload_sources = {
  'sensor': ['board', 'calibration', 'day', 'fit', 'main', 'measure', 'night', 'packet', 'physics',
    'startup', 'weather'],
  'checksum': frame + ['checksum', 'reed_solomon', 'sums', 'viterbi'],
  'cipher': frame + ['aes', 'arx', 'cipher', 'sha2'],
  'compress': frame + ['block_sort', 'compress', 'lzss', 'range'],
  'image': frame + ['image', 'stb_read', 'stb_write'],
  'json': frame + ['common/stb_ds', 'json', 'parse', 'stb_sprintf', 'write'],
  'orbit': frame + ['orbit'],
  'route': frame + ['common/stb_ds', 'map', 'route', 'search'],
  'script': frame + ['common/stb_ds', 'compile', 'machine', 'script', 'stb_c_lexer'],
  'speech': frame + ['lpc', 'speaker', 'speech', 'waveform'],
  'texture': frame + ['stb', 'texture'],
}
ecall_workloads = ['cipher', 'compress', 'image', 'orbit', 'script']

# For tests elsewhere: each guest's ELF file, and its objects for linking it another way.
workloads = {}
workload_objects = {}
workloads_manifest = files('workloads.json')

compile_guest = [cross_cc, guest_flags, '-Wall', '-Wextra', '-I', meson.current_source_dir(),
  '-isystem', stb_include, '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@']
compiled = {}

foreach name, sources : workload_sources
  objects = []
  foreach source : sources
    path = source.contains('/') ? source : name / source
    if path not in compiled
      object = path.replace('/', '-') + '.o'
      compiled += {path: custom_target(object, input: path + '.c', output: object,
        depfile: object + '.d', command: compile_guest)}
    endif
    objects += compiled[path]
  endforeach
  workload_objects += {name: objects}
  workloads += {name: custom_target(name + '.elf', input: objects, output: name + '.elf',
    command: [cross_cc, guest_flags, guest_semihost, guest_memory, '@INPUT@', '-o', '@OUTPUT@'],
    install: true, install_dir: examples_dir)}
endforeach

ecall_runtime = custom_target('ecall-runtime.o', input: 'ecall/runtime.c',
  output: 'ecall-runtime.o', depfile: 'ecall-runtime.o.d', command: compile_guest)
ecall_script = files('ecall/ecall.ld')

foreach name : ecall_workloads
  elf = name + '-ecall.elf'
  workloads += {name + '-ecall': custom_target(elf, output: elf,
    input: workload_objects[name] + [ecall_runtime], depend_files: ecall_script,
    command: [cross_cc, guest_flags, '-nostartfiles', '-T', ecall_script, '@INPUT@',
      '-o', '@OUTPUT@'],
    install: true, install_dir: examples_dir)}
endforeach

small_board_script = files('../../deploy/sifive_e.ld')
small_board_guests = []
foreach name : ['orbit', 'sensor']
  elf = name + '-sifive_e.elf'
  small_board_guests += custom_target(elf, input: workload_objects[name], output: elf,
    depend_files: small_board_script, install: true, install_dir: examples_dir,
    command: [cross_cc, guest_flags, guest_semihost, '-T', small_board_script, '@INPUT@',
      '-o', '@OUTPUT@'])
endforeach
# For the firmware that runs a packed image.
small_board_guests += custom_target('orbit-sifive_e-2k.elf', input: workload_objects['orbit'],
  output: 'orbit-sifive_e-2k.elf', depend_files: small_board_script,
  install: true, install_dir: examples_dir,
  command: [cross_cc, guest_flags, guest_semihost, '-Wl,--defsym=__firmware_size=2K',
    '-T', small_board_script, '@INPUT@', '-o', '@OUTPUT@'])

sensor_samples = custom_target('sensor-samples.txt', input: 'sensor/make_samples.py',
  output: 'sensor-samples.txt', command: [python, '@INPUT@'], capture: true,
  install: true, install_dir: examples_dir)

# The node with its own kernel. It has a board to itself, so it is not among `workloads`.
vibration_sources = files('vibration/switch.S')
foreach name : ['analyse', 'board', 'diagnose', 'kernel', 'main', 'measure', 'motor', 'packet',
    'report', 'sample', 'switch_cost']
  vibration_sources += files('vibration' / name + '.c')
endforeach
vibration_headers = []
foreach name : ['board', 'diagnose', 'kernel', 'measure', 'motor', 'node', 'packet', 'switch_cost']
  vibration_headers += files('vibration' / name + '.h')
endforeach
vibration_files = [custom_target('vibration-samples.txt', input: 'vibration/make_samples.py',
  output: 'vibration-samples.txt', command: [python, '@INPUT@'], capture: true,
  install: true, install_dir: examples_dir)]
foreach elf, board : {
  'vibration.elf': ['-Wl,--defsym=__flash=0x80000000,--defsym=__ram=0x80010000'],
  'vibration-sifive_e.elf': ['-DSIFIVE_E', '-Wl,--defsym=__stack_size=1280', '-T', small_board_script],
}
  # In version 2.2 of the specification, rv32imac includes the CSR instructions.
  vibration_files += custom_target(elf, input: vibration_sources, output: elf,
    depend_files: vibration_headers + small_board_script, install: true, install_dir: examples_dir,
    command: [cross_cc, guest_flags, '-misa-spec=2.2', '-Wall', '-Wextra',
      '-DPICOLIBC_FLOAT_PRINTF_SCANF', board, '@INPUT@', '-o', '@OUTPUT@'])
endforeach

install_data(workloads_manifest, install_dir: examples_dir)

workload_files = [sensor_samples]
foreach name, elf : workloads
  workload_files += elf
endforeach

test('workloads', python, args: ['-B', files('test_workloads.py')], suite: 'system',
  env: {'WORKLOADS_DIR': meson.current_build_dir()}, depends: workload_files, timeout: 120)
