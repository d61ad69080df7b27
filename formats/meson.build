formats_lib = static_library(
  'formats',
  'snapshot.c',
  dependencies: graph_dep,
)
formats_dep = declare_dependency(link_with: formats_lib, include_directories: '.', dependencies: graph_dep)
