worker_deps = [kernel_dep, plan_dep, formats_dep, text_dep]
worker_lib = static_library(
  'worker',
  'device-state.c',
  'dispatch.c',
  'ledger-json.c',
  'report.c',
  'request.c',
  'serial.c',
  'state-file.c',
  'store.c',
  'thread.c',
  'worker.c',
  dependencies: worker_deps,
)
worker_dep = declare_dependency(link_with: worker_lib, include_directories: '.', dependencies: worker_deps)
