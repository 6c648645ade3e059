base_uses = [root_dep, lz4_dep]
base_lib = static_library('sc_base',
  'alloc.c',
  'bytes.c',
  'failure.c',
  'index_map.c',
  c_args: source_args, dependencies: base_uses)
base_dep = declare_dependency(link_with: base_lib, dependencies: base_uses)
