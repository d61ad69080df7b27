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
