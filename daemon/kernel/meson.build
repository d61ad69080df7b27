kernel_deps = [base_dep, udev_dep]
kernel_lib = static_library(
  'kernel',
  'discovery.c',
  'fd-store.c',
  'interface.c',
  'media-node.c',
  'plug.c',
  'routing-table.c',
  'topology.c',
  'topology-legacy.c',
  'v4l2-nodes.c',
  'wire-probe.c',
  dependencies: kernel_deps,
)
kernel_dep = declare_dependency(link_with: kernel_lib, include_directories: '.', dependencies: kernel_deps)
