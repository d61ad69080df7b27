text_lib = static_library(
  'text',
  'decode.c',
  'dot.c',
  'dump.c',
  'dump-format.c',
  'dump-listing.c',
  'dump-wires.c',
  'format-json.c',
  'graph-json.c',
  'graph-read.c',
  'json-member.c',
  'link-syntax.c',
  'quoted-printable.c',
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
