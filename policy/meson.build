import('i18n').merge_file(
  input: 'org.mediagraph1.policy.in',
  output: 'org.mediagraph1.policy',
  po_dir: meson.project_source_root() / 'po',
  install: true,
  install_dir: datadir / 'polkit-1/actions',
)
install_data('org.mediagraph1.rules', install_dir: datadir / 'polkit-1/rules.d', install_mode: 'rw-r--r--')
install_data('org.mediagraph1.conf', install_dir: datadir / 'dbus-1/system.d', install_mode: 'rw-r--r--')
