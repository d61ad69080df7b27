graph_lib = static_library(
  'graph',
  'graph.c',
  'graph-builder.c',
  'graph-error.c',
  'kind.c',
  'match.c',
  'safe-text.c',
  dependencies: glib_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
graph_dep = declare_dependency(link_with: graph_lib, include_directories: '.', dependencies: glib_dep)
