quirk_files = files(
  '50-arm.quirks',
  '50-intel.quirks',
  '50-nxp.quirks',
  '50-qualcomm.quirks',
  '50-raspberrypi.quirks',
  '50-renesas.quirks',
  '50-ti.quirks',
  '50-virtual.quirks',
)
install_data(quirk_files, install_dir: datadir / 'mediagraph/quirks')

# For a simulator that runs from the build tree.
custom_target(
  input: quirk_files,
  output: 'share',
  command: ['install', '-D', '-m', '644', '-t', '@OUTPUT@/mediagraph/quirks', '@INPUT@'],
  build_by_default: true,
)
