<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Device:
      @short_description: One media device and its graph

      The object /org/mediagraph1/devices/ID. Its entities, pads, links and interfaces are objects below it.
      Each method reads the graph from the kernel afresh, and a change is made whole or not at all.

      A request names an entity by the first of these that matches anything: its exact name; its id in decimal;
      its name without the trailing bus address (ov5640 for "ov5640 4-004c"); a glob. Several matches are
      Ambiguous. An unknown or repeated option, or one of the wrong type, is InvalidArgs.
  -->
  <interface name="org.mediagraph1.Device">
    <!--
        GetTopology:
        @generation: The value of Generation that the rows belong to.
        @entities: Rows of id, name, function and flags.
        @pads: Rows of id, entity id, index and flags.
        @links: Rows of id, source id, sink id and flags. The flags hold the type, as in the kernel.
        @interfaces: Rows of id, type, flags, major, minor and the path of the node.

        Returns the whole graph, each kind of row in the order of its ids. Anyone may call it.
    -->
    <method name="GetTopology">
      <arg name="generation" type="t" direction="out"/>
      <arg name="entities" type="a(usuu)" direction="out"/>
      <arg name="pads" type="a(uuuu)" direction="out"/>
      <arg name="links" type="a(uuuu)" direction="out"/>
      <arg name="interfaces" type="a(uuuuus)" direction="out"/>
    </method>

    <!--
        FindRoutes:
        @routes: Pairs of source and sink entity. An empty sink is the nearest video capture node.
        @links: Source entity, pad, sink entity and pad, ready for Acquire. An id stands for a name that repeats.

        Returns the links of the routes, and changes nothing. Anyone may call it.

        A route is a shortest chain of data links through entities that are not I/O nodes and that nobody else
        holds or waits for. Ties go to the fewest link changes, then to the lowest pad indexes. The caller's own
        leases are crossed only if there is no other way. If only held paths exist the error is Conflict, and
        if none exists it is NoRoute. Routes are found in turn, and a later one may share links with an earlier
        one. Nodes for statistics and other metadata do not count as video capture nodes. Routing tables inside
        an entity are not read, so a crossbar has one holder at a time.

        An entity with no data links, such as a plain video node, is a route to itself, of no links.
    -->
    <method name="FindRoutes">
      <arg name="routes" type="a(ss)" direction="in"/>
      <arg name="links" type="a(susu)" direction="out"/>
    </method>

    <!--
        SetupLinks:
        @links: Source entity, pad, sink entity, pad, and whether to enable the link.
        @options: See below.
        @changed: The id and new state of each link that changed, in the order of the changes.

        Changes the resting state, which outlives the caller. It needs the polkit action
        org.mediagraph1.setup-links, except for a dry run. Asking for the state that a link already has
        succeeds. A link that touches a leased entity cannot be changed, and its resting state stays too.

        Option dry-run (b) only reports what would change.

        Option reset (b) also disables every other mutable link that touches no lease.

        Option on-rival (s) says what to do when a sink pad or a multiplexer is already fed: refuse with
        Conflict (the default), replace the other link, or keep both.

        Option generation (t) fails with Stale unless the graph is still that one.
    -->
    <method name="SetupLinks">
      <arg name="links" type="a(susub)" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="changed" type="a(ub)" direction="out"/>
    </method>

    <!--
        Acquire:
        @links: Source entity, pad, sink entity and pad of every link that is to be enabled.
        @options: See below.
        @lease: The new lease, which lasts until it is released or the caller leaves the bus.

        Takes a pipeline. It needs the polkit action org.mediagraph1.acquire.

        The lease owns each block that its links touch; a block is a set of entities tied by immutable links.
        Its links are enabled, and every other mutable link that touches an owned entity is disabled, so list
        side links for statistics or parameters too. It is refused if it would feed a sink pad or a multiplexer
        twice, or leave an owned MUST_CONNECT pad with links but none enabled.

        Options application (s) and reason (s) are the caller's own words, shown to others.

        Option replaces (o) names a lease of the caller's that ends as this one begins, and stays if this one
        is refused. It may be on another device.

        Option wait-ms (u) waits that long, first come first served, while the answer would be Conflict with
        another holder, Locked or Busy. The holders get ReleaseRequested. When the time is up, the call fails
        with the last of those errors.

        Option generation (t) fails with Stale unless the graph is still that one, also after a wait.
    -->
    <method name="Acquire">
      <arg name="links" type="a(susu)" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="lease" type="o" direction="out"/>
    </method>

    <!--
        AcquireRoutes:
        @routes: As for FindRoutes.
        @options: As for Acquire.
        @lease: The new lease.

        FindRoutes and Acquire in one step.
    -->
    <method name="AcquireRoutes">
      <arg name="routes" type="a(ss)" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="lease" type="o" direction="out"/>
    </method>

    <!-- Id: Made from the driver and the port, so it survives a replug and a reboot. No two devices share one. -->
    <property name="Id" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- DeviceNode: Such as /dev/media0. -->
    <property name="DeviceNode" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Driver: The driver's name. -->
    <property name="Driver" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Model: The hardware's name. -->
    <property name="Model" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Serial: The serial number. Often empty. -->
    <property name="Serial" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- BusInfo: Where the driver says that the hardware is. May be empty, or the same for two devices. -->
    <property name="BusInfo" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- HardwareRevision: In the driver's own format. -->
    <property name="HardwareRevision" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- DriverVersion: Major, minor and patch level, a byte each. -->
    <property name="DriverVersion" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- MediaVersion: The version of the media API, in the same form. -->
    <property name="MediaVersion" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- TopologyVersion: The kernel's count of added and removed objects. Link changes leave it as it is. -->
    <property name="TopologyVersion" type="t" access="read"/>

    <!--
        Generation:

        Rises, by any amount, with every change to the graph or its link flags, and when the daemon restarts. A
        value is never reused within a boot.
    -->
    <property name="Generation" type="t" access="read"/>

    <!-- Leases: The leases on this device, oldest first. -->
    <property name="Leases" type="ao" access="read"/>
  </interface>
</node>
