core_code_sources = files('core.c', 'extents.c', 'linker.c', 'reply_fields.c', 'resume.c',
  'unlinker.c')
core_policy_sources = files('managed.c')
core_code_uses = [core_port_dep, core_tables_dep, core_wire_dep, cache_dep, cache_arch_dep,
  cache_store_dep, policies_dep]
core_code_lib = static_library('sc_core_code', core_code_sources + core_policy_sources,
  c_args: source_args, dependencies: core_code_uses)
core_code_dep = declare_dependency(link_with: core_code_lib, dependencies: core_code_uses)
