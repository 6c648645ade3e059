tool_uses = [native_dep, planner_dep, publish_dep, uv_dep]
tool_lib = static_library('sc_plan_tool',
  'compare.c',
  'explain.c',
  'explain_data.c',
  'function_costs.c',
  'invocation.c',
  'jobs.c',
  'merge.c',
  'plan.c',
  'sizing.c',
  c_args: source_args, dependencies: tool_uses)
tool_dep = declare_dependency(link_with: tool_lib, dependencies: tool_uses)
