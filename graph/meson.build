graph_lib = static_library(
  'graph',
  'claim.c',
  'graph.c',
  'graph-builder.c',
  'graph-error.c',
  'kind.c',
  'ledger.c',
  'match.c',
  'plan.c',
  'plan-acquire.c',
  'plan-setup.c',
  'route.c',
  'text.c',
  dependencies: glib_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
graph_dep = declare_dependency(link_with: graph_lib, include_directories: '.', dependencies: glib_dep)
