test('native', executable('test_native', 'test_native.c',
  dependencies: [native_dep, cmocka_dep]), suite: 'unit')

run_guest = executable('run_guest', 'run_guest.c', dependencies: native_dep)
test('native_qemu', python, args: [files('test_qemu.py'), run_guest], suite: 'unit')
