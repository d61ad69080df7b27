tools_common_lib = static_library('tools-common', 'graph-file.c', dependencies: text_dep)
tools_common_dep = declare_dependency(
  link_with: tools_common_lib,
  include_directories: '.',
  dependencies: text_dep,
)
