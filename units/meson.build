# Never asked of pkg-config, whose answers lie outside any prefix but /usr.
unitdir = prefix / get_option('systemd_unit_dir')
sysusersdir = prefix / 'lib/sysusers.d'

unit_values = {
  'libexecdir': libexecdir,
  'sysusersdir': sysusersdir,
  'user_unit': get_option('user_unit') ? ' mediagraph-user.service' : '',
}
foreach unit : ['mediagraphd.service'] + (get_option('user_unit') ? ['mediagraph-user.service'] : [])
  configure_file(
    input: unit + '.in',
    output: unit,
    configuration: unit_values,
    install_dir: unitdir,
    install_mode: 'rw-r--r--',
  )
endforeach

configure_file(
  input: '90-mediagraph.rules.in',
  output: '90-mediagraph.rules',
  configuration: {'datadir': datadir, 'libexecdir': libexecdir, 'sysconfdir': sysconfdir},
  install_dir: prefix / get_option('udev_rules_dir'),
  install_mode: 'rw-r--r--',
)

install_data(
  'mediagraph.sysusers',
  rename: 'mediagraph.conf',
  install_dir: sysusersdir,
  install_mode: 'rw-r--r--',
)
install_data(
  'org.mediagraph1.service',
  install_dir: datadir / 'dbus-1/system-services',
  install_mode: 'rw-r--r--',
)
