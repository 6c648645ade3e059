replay_uses = [measure_dep, planner_isa_dep, profile_dep, respond_dep]
replay_lib = static_library('sc_replay',
  'hardware.c',
  'policy_model.c',
  'processor.c',
  'replay.c',
  'store_model.c',
  'walk_lengths.c',
  'walker.c',
  c_args: source_args, dependencies: replay_uses)
replay_dep = declare_dependency(link_with: replay_lib, dependencies: replay_uses)
