config_lib = static_library(
  'config',
  'config-files.c',
  'profile-file.c',
  'quirk-files.c',
  c_args: ['-DDATADIR="@0@"'.format(datadir), '-DSYSCONFDIR="@0@"'.format(sysconfdir)],
  dependencies: text_dep,
)
config_dep = declare_dependency(link_with: config_lib, include_directories: '.', dependencies: text_dep)
