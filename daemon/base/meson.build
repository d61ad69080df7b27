base_deps = [graph_dep, systemd_dep, dependency('threads')]
base_lib = static_library(
  'base',
  'config-files.c',
  'log.c',
  'mailbox.c',
  c_args: ['-DDATADIR="@0@"'.format(datadir), '-DSYSCONFDIR="@0@"'.format(prefix / get_option('sysconfdir'))],
  dependencies: base_deps,
)
base_dep = declare_dependency(link_with: base_lib, include_directories: '.', dependencies: base_deps)
