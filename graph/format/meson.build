format_lib = static_library(
  'format',
  'decode.c',
  'dot.c',
  'dump.c',
  'dump-listing.c',
  'format.c',
  'graph-json.c',
  'link-syntax.c',
  dependencies: [graph_dep, json_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
format_dep = declare_dependency(
  link_with: format_lib,
  include_directories: '.',
  dependencies: [graph_dep, json_dep],
)
