base_deps = [graph_dep, systemd_dep, dependency('threads')]
base_lib = static_library('base', 'heap.c', 'log.c', 'mailbox.c', dependencies: base_deps)
base_dep = declare_dependency(link_with: base_lib, include_directories: '.', dependencies: base_deps)
