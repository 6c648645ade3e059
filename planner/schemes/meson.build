schemes_uses = [math_dep, plan_dep, profile_dep, replay_dep]
schemes_lib = static_library('sc_schemes',
  'assign.c',
  'auto.c',
  'best_candidates.c',
  'fifo.c',
  'generational.c',
  'hcc.c',
  'keep.c',
  'log_misses.c',
  'packing_table.c',
  'plan_context.c',
  'scheme.c',
  'sub_buffers.c',
  'units.c',
  'victim.c',
  c_args: source_args, dependencies: schemes_uses)
schemes_dep = declare_dependency(link_with: schemes_lib, dependencies: schemes_uses)
