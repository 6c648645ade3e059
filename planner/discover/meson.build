discover_uses = [base_dep, cache_dep, elf_dep, protobuf_dep]
discover_lib = static_library('sc_discover',
  'code_map.c',
  'explore.c',
  'image.c',
  'known_points.c',
  'landing_pads.c',
  'proven_code.c',
  'reader.c',
  'sweep.c',
  c_args: source_args, dependencies: discover_uses)
discover_dep = declare_dependency(link_with: discover_lib, dependencies: discover_uses)
