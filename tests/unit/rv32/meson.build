foreach name : ['elf', 'encode', 'files', 'machine', 'memory', 'native', 'sensor']
  test('rv32_' + name,
    executable('test_' + name, 'test_' + name + '.c', dependencies: [machine_dep, cmocka_dep]),
    suite: 'unit')
endforeach

dump_decoder = executable('dump_decoder', 'dump_decoder.c', dependencies: machine_dep)
test('rv32_binutils', python, args: [files('test_binutils.py'), dump_decoder], suite: 'unit')

run_guest = executable('run_guest', 'run_guest.c', dependencies: machine_dep)
test('rv32_qemu', python, args: [files('test_qemu.py'), run_guest], suite: 'unit')
