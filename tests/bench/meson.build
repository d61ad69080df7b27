# SPDX-License-Identifier: LGPL-2.1-or-later

executable('bench-client', 'bench-client.c', dependencies: [glib_dep, systemd_dep])
executable('bare-gdbus', 'bare-gdbus.c', dependencies: gio_dep)
executable('bare-sd-bus', 'bare-sd-bus.c', dependencies: systemd_dep)
