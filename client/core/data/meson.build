core_dcache_sources = files('blocks.c', 'dcache.c', 'messages.c', 'slots.c')
core_dcache_uses = [core_port_dep, core_wire_dep, core_code_dep, cache_dep]
core_dcache_lib = static_library('sc_core_dcache', core_dcache_sources,
  c_args: source_args, dependencies: core_dcache_uses)
core_dcache_dep = declare_dependency(link_with: core_dcache_lib, dependencies: core_dcache_uses)
