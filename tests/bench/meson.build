# SPDX-License-Identifier: LGPL-2.1-or-later

executable('bench-client', 'bench-client.c', dependencies: [glib_dep, systemd_dep])
