mediagraphctl = executable(
  'mediagraphctl',
  'agent.c',
  'apply.c',
  'cameras.c',
  'check.c',
  'check-words.c',
  'child.c',
  'complete.c',
  'ctl.c',
  'describe.c',
  'describe-formats.c',
  'leases.c',
  'link.c',
  'list.c',
  'lock-holder.c',
  'main.c',
  'media-ctl.c',
  'media-ctl-options.c',
  'monitor.c',
  'output.c',
  'pipeline-args.c',
  'revoke.c',
  'route.c',
  'run.c',
  'run-acquire.c',
  'run-environment.c',
  'run-format.c',
  'run-lend.c',
  'run-options.c',
  'run-settings.c',
  'run-unfed.c',
  'save.c',
  'settings-args.c',
  'show.c',
  'show-text.c',
  'status.c',
  'subject.c',
  dependencies: [libclient_dep, config_dep, formats_dep, config_dep, tools_common_dep],
  install: true,
  install_rpath: prefix == '/usr' ? '' : prefix / get_option('libdir'),
)

to_bindir = run_command('realpath', '-ms', '--relative-to', libexecdir / 'mediagraph', bindir, check: true).stdout().strip()
# Outside the usual path, for scripts to be run with this folder ahead of it.
install_symlink('media-ctl', pointing_to: to_bindir / 'mediagraphctl', install_dir: libexecdir / 'mediagraph')

install_data(
  'completion/mediagraphctl.bash',
  rename: 'mediagraphctl',
  install_dir: datadir / 'bash-completion/completions',
)
# Debian's zsh looks in vendor-completions, and not in site-functions, below /usr.
debian_zsh = prefix == '/usr' and import('fs').exists('/etc/debian_version')
install_data(
  'completion/_mediagraphctl',
  install_dir: datadir / 'zsh' / (debian_zsh ? 'vendor-completions' : 'site-functions'),
)
