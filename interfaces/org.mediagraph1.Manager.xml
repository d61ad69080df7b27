<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Manager:
      @short_description: Finds media devices and leases

      The object /org/mediagraph1 of the system bus name org.mediagraph1. It also implements
      org.freedesktop.DBus.ObjectManager for every device, graph object and lease. The signals that a request
      causes leave before its reply. Numbers are the kernel's, and values unknown to this release pass through.

      Errors are named org.mediagraph1.Error and one of the following. NotFound: no such device, entity, pad,
      link or lease; the message gives the nearest names. Ambiguous: a name matches several; the message lists
      them. Immutable: the link cannot be changed. Conflict: a lease or an earlier waiter has the entity, pad or
      wire, or a rival link feeds the same pad or multiplexer. Locked: another process has libcamera's lock on
      the device. Busy: a stream is in the way, or the kernel said EBUSY. NoRoute: no chain of links and wires
      joins the two entities. NotConnected: a MUST_CONNECT pad would have no enabled link. FormatMismatch: the
      pipeline cannot give that format; the message says where. NoSignal: a bridge detects no timings. Stale:
      the generation has moved on. DeviceGone: the device was unplugged. Cancelled: see CancelCall. Failed: the
      driver refused; the message has its errno, and any link that could not be put back.

      From org.freedesktop.DBus.Error come AccessDenied, InteractiveAuthorizationRequired (a password would do,
      but the message did not allow interactive authorization), InvalidArgs, NotSupported and LimitsExceeded.

      The limits are 4,096 links or 64 routes in a request, 256 bytes in a string and 600,000 for wait-ms, and
      for each user 64 leases and 32 requests in flight. A request for a lease counts as a lease. Release is
      accepted even at the limit.
  -->
  <interface name="org.mediagraph1.Manager">
    <!--
        FindDevice:
        @selector: What the device is called.
        @device: The one device that matches.

        Tries each of these until any device matches: its Id; its node, a udev link to it, mediaN or N; its
        bus info; its serial; its driver; its model; the name of an entity in it. Fails with NotFound or
        Ambiguous.
    -->
    <method name="FindDevice">
      <arg name="selector" type="s" direction="in"/>
      <arg name="device" type="o" direction="out"/>
    </method>

    <!--
        CancelCall:
        @serial: The serial number of a method call that this connection sent to a device or a lease.
        @own_serial: 0, or the serial number that the caller gave this very call. A proxy such as Flatpak's
            shifts serial numbers, and this tells the daemon by how much.
        @cancelled: False if that call has been answered, or the device is already carrying it out.

        Withdraws a call that waits for polkit, for its turn or for a lease. It then fails with Cancelled, and
        its password prompt closes. A call that is being carried out gets its usual answer, and waits no
        further. Leaving the bus withdraws all of a connection's calls.
    -->
    <method name="CancelCall">
      <arg name="serial" type="u" direction="in"/>
      <arg name="own_serial" type="u" direction="in"/>
      <arg name="cancelled" type="b" direction="out"/>
    </method>

    <!-- Version: The daemon's release. -->
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Devices: Every device, in the order of their ids. -->
    <property name="Devices" type="ao" access="read"/>

    <!-- Leases: Every lease, oldest first. -->
    <property name="Leases" type="ao" access="read"/>
  </interface>
</node>
