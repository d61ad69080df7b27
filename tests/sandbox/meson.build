# SPDX-License-Identifier: LGPL-2.1-or-later

executable('probe', 'probe.c', dependencies: libclient_dep)
