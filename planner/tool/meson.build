tool_uses = [native_dep, planner_dep, publish_dep, uv_dep]
tool_lib = static_library('sc_plan_tool',
  'compare.c',
  'explain.c',
  'explain_data.c',
  'explanation.c',
  'explanation_json.c',
  'explanation_text.c',
  'function_costs.c',
  'invocation.c',
  'jobs.c',
  'merge.c',
  'plan.c',
  'plan_outcome.c',
  'sizing.c',
  'steady_state.c',
  c_args: source_args, dependencies: tool_uses)
tool_dep = declare_dependency(link_with: tool_lib, dependencies: tool_uses)
