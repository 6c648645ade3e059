# Not made in core/, where it would hide the real header from the host's compiler.
core_header = custom_target('core-header',
  input: '../core/softcache.h', output: 'softcache.h', depfile: 'softcache.h.d',
  command: amalgamate, install: true, install_dir: data_dir, install_tag: 'firmware')

firmware_sources = files('csr.c', 'ecall.c', 'guest.c', 'host.c', 'link.c', 'main.c',
  'semihosting.c', 'stop.c')
firmware_stack_bytes = '400'
firmware_sections = files('sections.ld')

firmware_entry = custom_target('firmware-entry', input: 'entry.S', output: 'entry.o',
  command: [cross_cc, core_cross_args, '-DSC_FIRMWARE_STACK_BYTES=' + firmware_stack_bytes,
    '-c', '@INPUT@', '-o', '@OUTPUT@'])

firmware_calls = ['--leaf', 'sc_host_call', '--pointer', 'evicting=sc_linker_unlink',
  '--pointer', 'claim=sc_guest_claim']
foreach callback : ['send', 'receive', 'reconnect', 'make_nonce']
  firmware_calls += ['--pointer', '@0@=link_@0@'.format(callback)]
endforeach

firmware_images = []
firmware_single_sources = {}
firmware_objects = {}
foreach board : ['virt', 'sifive_e']
  name = 'firmware-' + board
  source = custom_target(name + '-source', input: firmware_sources + files('boards' / board + '.c'),
    output: name + '.c', depfile: name + '.c.d', command: amalgamate)
  object = custom_target(name + '-object', input: source, output: [name + '.o', name + '.ci'],
    command: [cross_cc, core_cross_args, core_size_args, '-fno-jump-tables',
      '-malign-data=natural', '-fcallgraph-info=su', '-c', source.full_path(), '-o', '@OUTPUT0@'])
  script = files('boards' / board + '.ld')
  image = custom_target(name, input: [firmware_entry, object[0], core_rv32_library],
    output: name + '.elf', depend_files: [script, firmware_sections],
    command: [cross_cc, core_cross_args, '-T', script, '-T', firmware_sections, '@INPUT@', '-lgcc',
      '-o', '@OUTPUT@'],
    install: true, install_dir: data_dir, install_tag: 'firmware')
  firmware_images += image
  firmware_single_sources += {board: source}
  firmware_objects += {board: object[0]}

  sizes = [sizes_script, image, object[1], core_rv32[1], firmware_calls]
  run_target(name + '-size', command: [python, sizes])
  test(name + '-size', python, suite: 'unit',
    args: [sizes, '--max-flash', '9216', '--max-stack', firmware_stack_bytes])
endforeach

# The same for virt with every policy, and its second-level memory after the cache.
name = 'firmware-virt-policies'
policies_stack_bytes = '640'
entry = custom_target(name + '-entry', input: 'entry.S', output: 'entry-policies.o',
  command: [cross_cc, core_cross_args, '-DSC_FIRMWARE_STACK_BYTES=' + policies_stack_bytes,
    '-c', '@INPUT@', '-o', '@OUTPUT@'])
source = firmware_single_sources['virt']
object = custom_target(name + '-object', input: source, output: [name + '.o', name + '.ci'],
  command: [cross_cc, core_cross_args, core_size_args, every_policy, '-fcallgraph-info=su',
    '-c', source.full_path(), '-o', '@OUTPUT0@'])
script = files('boards/virt.ld')
image = custom_target(name, input: [entry, object[0], core_rv32_with['all'][0]],
  output: name + '.elf', depend_files: [script, firmware_sections],
  command: [cross_cc, core_cross_args, '-T', script, '-T', firmware_sections, '@INPUT@', '-lgcc',
    '-o', '@OUTPUT@'],
  install: true, install_dir: data_dir, install_tag: 'firmware')
firmware_images += image
test(name + '-size', python, suite: 'unit',
  args: [sizes_script, image, object[1], core_rv32_with['all'][1], firmware_calls,
    policy_calls['all'], '--max-stack', policies_stack_bytes])

subdir('data')

install_data(meson.project_source_root() / 'deploy/sifive_e.ld', install_dir: data_dir,
  install_tag: 'firmware')
install_data(meson.project_source_root() / 'deploy/qemu-device.sh', install_dir: data_dir,
  install_mode: 'rwxr-xr-x', install_tag: 'firmware')
install_symlink('softcache-qemu-device', install_dir: get_option('bindir'),
  pointing_to: '..' / data_dir / 'qemu-device.sh', install_tag: 'firmware')
