clock_uses = [root_dep]
clock_lib = static_library('sc_clock',
  'clock.c',
  c_args: source_args, dependencies: clock_uses)
clock_dep = declare_dependency(link_with: clock_lib, dependencies: clock_uses)
