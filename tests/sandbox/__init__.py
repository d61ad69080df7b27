# SPDX-License-Identifier: LGPL-2.1-or-later
"""
A desktop session for the portal's tests, with the real xdg-desktop-portal and its permission store.

    desktop.py    what every session has        back_end.py   stands in for the desktop's dialogs
    private.py    a session on the host         flatpak.py    a login with real Flatpak apps, in the guest
    probe.c       an app, built on the library
"""
