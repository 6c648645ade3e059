planner_rv32_uses = [partition_dep, cache_rv32_dep, rv32_dep]
planner_rv32_lib = static_library('sc_planner_rv32',
  'assembler.c',
  'borrowed_registers.c',
  'classify.c',
  'code_clues.c',
  'data_access.c',
  'data_check.c',
  'data_reservation.c',
  'data_routines.c',
  'global_pointer.c',
  'lookup.c',
  'ops.c',
  'rewrite.c',
  'target_tests.c',
  'translate.c',
  'ways_out.c',
  c_args: source_args, dependencies: planner_rv32_uses)
planner_rv32_dep = declare_dependency(link_with: planner_rv32_lib, dependencies: planner_rv32_uses)
