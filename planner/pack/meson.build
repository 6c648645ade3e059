pack_uses = [planner_dep]
pack_lib = static_library('sc_pack', 'completion.c', 'pack.c',
  c_args: source_args, dependencies: pack_uses)
pack_dep = declare_dependency(link_with: pack_lib, dependencies: pack_uses)
