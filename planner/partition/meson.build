partition_uses = [discover_dep, cache_data_dep, measure_dep, math_dep]
partition_lib = static_library('sc_partition',
  'callee_copies.c',
  'callees.c',
  'connected_cuts.c',
  'cutter.c',
  'data_rules.c',
  'fast_paths.c',
  'heat.c',
  'layout.c',
  'likely_targets.c',
  'lookup.c',
  'partition.c',
  'regions.c',
  'static_cuts.c',
  'wire_forms.c',
  c_args: source_args, dependencies: partition_uses)
partition_dep = declare_dependency(link_with: partition_lib, dependencies: partition_uses)
