pins_uses = [profile_dep]
pins_lib = static_library('sc_pins',
  'cut.c',
  'masked_reach.c',
  'pins.c',
  'trees.c',
  c_args: source_args, dependencies: pins_uses)
pins_dep = declare_dependency(link_with: pins_lib, dependencies: pins_uses)
