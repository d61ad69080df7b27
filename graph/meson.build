bus_codes = custom_target(
  output: 'bus-codes.inc',
  command: [find_program('list-bus-codes'), cc.cmd_array(), get_option('c_args')],
  capture: true,
)

graph_lib = static_library(
  'graph',
  bus_codes,
  'format.c',
  'format-name.c',
  'graph.c',
  'graph-builder.c',
  'graph-error.c',
  'kind.c',
  'match.c',
  'pipeline.c',
  'safe-text.c',
  'wire.c',
  dependencies: glib_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
graph_dep = declare_dependency(link_with: graph_lib, include_directories: '.', dependencies: glib_dep)
