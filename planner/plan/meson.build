plan_uses = [cli_dep, partition_dep, planner_isa_dep, policies_dep, proto_dep]
plan_lib = static_library('sc_plan',
  'companions.c',
  'plan.c',
  'plan_file.c',
  'policy_layout.c',
  'policy_plan.c',
  'restore.c',
  'save.c',
  c_args: source_args, dependencies: plan_uses)
plan_dep = declare_dependency(link_with: plan_lib, dependencies: plan_uses)
