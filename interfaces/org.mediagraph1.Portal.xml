<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Portal:
      @short_description: A way to the broker for Flatpak apps

      Served by mediagraph-portal on the user's bus, under the name org.freedesktop.portal.MediaGraph, at
      /org/freedesktop/portal/mediagraph. Every Flatpak app may call that name.
  -->
  <interface name="org.mediagraph1.Portal">
    <!--
        Connect:
        @options: None are defined. An unknown one is InvalidArgs.
        @fd: A socket to the system bus, on which the caller authenticates and says Hello as usual.

        Makes a system bus connection that reaches only org.mediagraph1, without Lend, Revoke, SetupLinks
        and a device's Apply.

        The caller must be a Flatpak app that the user lets use the camera; otherwise the error is
        AccessDenied. The portal shows no dialog. To ask the user, call
        org.freedesktop.portal.Camera.AccessCamera and try again.

        The connection closes, and its leases end, when the caller leaves the user's bus or the permission is
        withdrawn. An app may have 8 connections; a ninth is LimitsExceeded. They may hold 16 leases between
        them, and the one that takes more is closed.
    -->
    <method name="Connect">
      <annotation name="org.gtk.GDBus.C.UnixFD" value="true"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="fd" type="h" direction="out"/>
    </method>
  </interface>
</node>
