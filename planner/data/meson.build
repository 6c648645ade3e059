planner_data_uses = [measure_dep, plan_dep, planner_isa_dep, profile_dep]
planner_data_lib = static_library('sc_planner_data',
  'data_image.c',
  'data_plan.c',
  'model.c',
  'saved_data.c',
  'survey.c',
  c_args: source_args, dependencies: planner_data_uses)
planner_data_dep = declare_dependency(link_with: planner_data_lib, dependencies: planner_data_uses)
