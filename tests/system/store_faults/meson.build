store_faults = executable('store_faults', 'boot.c', 'main.c',
  c_args: source_args, dependencies: [device_dep, native_dep, server_dep])
