text_lib = static_library(
  'text',
  'decode.c',
  'dot.c',
  'dump.c',
  'dump-listing.c',
  'graph-json.c',
  'graph-read.c',
  'link-syntax.c',
  'value-name.c',
  dependencies: [graph_dep, json_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
text_dep = declare_dependency(
  link_with: text_lib,
  include_directories: '.',
  dependencies: [graph_dep, json_dep],
)
