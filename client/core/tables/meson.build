core_tables_sources = files('index.c', 'lookup_table.c')
core_tables_uses = [core_port_dep, core_wire_dep, cache_dep]
core_tables_lib = static_library('sc_core_tables', core_tables_sources,
  c_args: source_args, dependencies: core_tables_uses)
core_tables_dep = declare_dependency(link_with: core_tables_lib, dependencies: core_tables_uses)
