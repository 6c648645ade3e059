planner_uses = [policies_dep, proto_dep, report_dep, machine_dep, math_dep]
subdir('discover')
subdir('partition')
subdir('isa')
subdir('data')

planner_sources = files(
  'planner.c',
  'profile/profile.c',
  'profile/recording.c',
  'profile/stretches.c',
  'profile/trace.c',
  'replay/hardware.c',
  'replay/replay.c',
  'replay/stretches.c',
  'replay/twin.c',
  'replay/walker.c',
  'schemes/assign.c',
  'schemes/auto.c',
  'schemes/companions.c',
  'schemes/delivery.c',
  'schemes/director.c',
  'schemes/dispatch.c',
  'schemes/fifo.c',
  'schemes/generational.c',
  'schemes/hcc.c',
  'schemes/habits.c',
  'schemes/keep.c',
  'schemes/ladder.c',
  'schemes/lessons.c',
  'schemes/mirror.c',
  'schemes/miss_log.c',
  'schemes/miss_window.c',
  'schemes/packing_table.c',
  'schemes/plan.c',
  'schemes/policy_plan.c',
  'schemes/race.c',
  'schemes/scheme.c',
  'schemes/sub_buffers.c',
  'schemes/units.c',
  'schemes/victim.c',
  'schemes/workbench.c',
  'store/plan_file.c',
  'store/restore.c',
  'store/save.c',
)
planner_lib = static_library('sc_planner', planner_sources,
  discover_sources, partition_sources, isa_sources, data_sources,
  c_args: source_args, dependencies: planner_uses)
planner_dep = declare_dependency(link_with: planner_lib, dependencies: planner_uses)

plan_exe = executable('softcache-plan',
  'tool/compare.c',
  'tool/explain.c',
  'tool/explain_data.c',
  'tool/jobs.c',
  'tool/ledger.c',
  'tool/main.c',
  'tool/merge.c',
  'tool/plan.c',
  'tool/session.c',
  'tool/sizing.c',
  c_args: source_args, dependencies: [planner_dep, uv_dep], install: true)
