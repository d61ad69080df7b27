worker_deps = [kernel_dep, plan_dep, formats_dep, text_dep]
worker_lib = static_library(
  'worker',
  'acquire.c',
  'device-state.c',
  'dispatch.c',
  'ledger-json.c',
  'report.c',
  'request.c',
  'rewire.c',
  'serial.c',
  'state-file.c',
  'store.c',
  'streaming.c',
  'thread.c',
  'tidy.c',
  'transaction.c',
  'wiring.c',
  'worker.c',
  dependencies: worker_deps,
)
worker_dep = declare_dependency(link_with: worker_lib, include_directories: '.', dependencies: worker_deps)
