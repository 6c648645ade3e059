partition_sources = files(
  'callee_copies.c',
  'callees.c',
  'cutter.c',
  'fast_paths.c',
  'heat.c',
  'layout.c',
  'likely_targets.c',
  'partition.c',
  'regions.c',
  'static_cuts.c',
)
