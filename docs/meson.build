rst2man = find_program('rst2man', 'rst2man.py')
rst2man_command = [rst2man, '--halt=warning', '@INPUT@', '@OUTPUT@']
mandir = prefix / get_option('mandir')

# Each page says which section it is in. After adding one, run `meson setup --reconfigure`.
found = run_command('grep', '-r', '--include=*.rst', '^:Manual section:', 'man', check: true)
foreach line : found.stdout().strip().split('\n')
  source = line.split(':')[0]
  section = line.split(':')[-1].strip()
  custom_target(
    input: source,
    output: '@BASENAME@.' + section,
    command: rst2man_command,
    install: true,
    install_dir: mandir / 'man' + section,
  )
endforeach

interface_page = find_program('interface-page')
foreach xml : daemon_interfaces + files('../interfaces/org.mediagraph1.Portal.xml')
  source = custom_target(
    input: xml,
    output: '@BASENAME@.rst',
    command: [interface_page, find_program('gdbus-codegen'), '@INPUT@'],
    capture: true,
  )
  custom_target(
    input: source,
    output: '@BASENAME@.5',
    command: rst2man_command,
    install: true,
    install_dir: mandir / 'man5',
  )
endforeach

reference = get_option('reference').require(libclient_gir.length() > 0, error_message: 'it needs introspection')
gi_docgen = find_program('gi-docgen', required: reference)
if gi_docgen.found()
  custom_target(
    input: [libclient_gir[0], 'reference.toml'],
    output: 'libmediagraph-1',
    command: [
      gi_docgen, 'generate', '--quiet', '--no-namespace-dir', '--config=@INPUT1@', '--output-dir=@OUTPUT@',
      get_option('werror') ? '--fatal-warnings' : [], '@INPUT0@',
    ],
    install: true,
    install_dir: datadir / 'doc',
  )
endif
