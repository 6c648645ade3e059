# name: [what answers --help, its purpose]
commands = {
  'softcache-client': [client_exe, 'run an RV32 program on emulated devices with a small cache'],
  'softcache-server': [server_exe, 'serve an RV32 program to devices, piece by piece'],
  'softcache-plan': [plan_exe, 'plan and size the code cache of a device'],
  'softcache-demo': [files('../demo.sh'), 'compare schemes, and run sensor nodes without and with a store'],
  'softcache-qemu-device': [files('../qemu-device.sh'), 'run the SoftCache firmware in QEMU'],
}

foreach name, command : commands
  from_help = [python, files('from_help.py'), '--name', name, '--purpose', command[1],
    '--version', meson.project_version()]
  custom_target(name + '-man', input: command[0], output: name + '.1', capture: true,
    command: [from_help, 'man', '@INPUT@'],
    install: true, install_dir: get_option('mandir') / 'man1')
  custom_target(name + '-completion', input: command[0], output: name, capture: true,
    command: [from_help, 'completion', '@INPUT@'],
    install: true, install_dir: get_option('datadir') / 'bash-completion/completions')
endforeach
