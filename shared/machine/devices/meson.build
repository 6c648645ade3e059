peripherals_uses = [base_dep, clock_dep]
peripherals_lib = static_library('sc_peripherals',
  'peripheral.c',
  'samples.c',
  'sensor.c',
  'table.c',
  'timer.c',
  c_args: source_args, dependencies: peripherals_uses)
peripherals_dep = declare_dependency(link_with: peripherals_lib, dependencies: peripherals_uses)
