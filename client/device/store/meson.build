store_board_uses = [base_dep, core_dep, machine_dep, measure_dep]
store_board_lib = static_library('sc_store_board', 'nor.c', 'store_board.c',
  c_args: source_args, dependencies: store_board_uses)
store_board_dep = declare_dependency(link_with: store_board_lib, dependencies: store_board_uses)
