device_uses = [core_dep, report_dep, proto_dep, machine_dep]
device_lib = static_library('sc_device',
  'board.c',
  'data_board.c',
  'data_calls.c',
  'device.c',
  'meter.c',
  'partition_set.c',
  'services.c',
  c_args: source_args, dependencies: device_uses)
device_dep = declare_dependency(link_with: device_lib, dependencies: device_uses)
