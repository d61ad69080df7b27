<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Device:
      @short_description: One media device and its graph

      The object /org/mediagraph1/devices/ID. Its entities, pads, links and interfaces are objects below it.
      Each method reads the graph from the kernel afresh, and a change is made whole or not at all.

      A request names an entity by the first of these that matches anything: its exact name; its id in decimal;
      its name without the trailing bus address (ov5640 for "ov5640 4-004c"); a glob; the path of its node; its
      name without a vendor's prefix (gc2053 for "m01_b_gc2053 2-0037"). Several matches are Ambiguous. An unknown or repeated option, or one of the wrong type, is InvalidArgs.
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
        GetWires:
        @wires: For each entity whose wires are known: its id, and its properties Wiring and Wires.

        Returns how data crosses the entities, with the routing tables read afresh. Anyone may call it.
    -->
    <method name="GetWires">
      <arg name="wires" type="a(usa(uuuuu))" direction="out"/>
    </method>

    <!--
        GetFormats:
        @pads: The entity id, pad index, stream and format of each stream of a sub-device.
        @nodes: The entity id and format of each video node that moves pictures.
        @timings: The entity id, pad index and DV timings of each pad that has any.

        Reads the active formats afresh. Anyone may call it. It writes nothing and opens no lens, but opening its
        video node wakes a USB camera for a moment. What a driver does not have, or will not tell, is left out.

        A format has width, height, field, colorspace, xfer-func, ycbcr-enc and quantization (all u). A pad's also
        has bus-code (u) and, where the driver has them, interval ((uu)) and the rectangles crop-bounds, crop,
        compose-bounds and compose ((iiuu)). A node's also has buffer-type (u), pixel-format (u) and planes (a(uu):
        bytes a line, size). Where an enabled link feeds it, bus-code (u) is what that carries, and pixel-formats
        (au) are those that the node can make of it.

        Timings have caps, detected and current (all a{st}), whose keys are the members of v4l2_bt_timings_cap or
        v4l2_bt_timings with hyphens for underscores, and aspect-width and aspect-height for picture_aspect. If
        nothing is detected, query (s) is no-link, no-lock or out-of-range.
    -->
    <method name="GetFormats">
      <arg name="pads" type="a(uuua{sv})" direction="out"/>
      <arg name="nodes" type="a(ua{sv})" direction="out"/>
      <arg name="timings" type="a(uua{sv})" direction="out"/>
    </method>

    <!--
        ListCameras:
        @cameras: The entity id, name and modes of each sensor or bridge.

        A mode has sink (s), pixel-format (u), width (u), height (u) and, where the driver lists them, intervals
        (a(uu)), shortest first. AcquireRoutes from the camera to that sink, with that format, streams as listed.
        Nearer sinks come first, then colour before raw formats, then larger sizes. Behind a scaler, sizes that
        are not listed can be had too.

        Anyone may call this. It changes nothing, and the answer does not depend on links or leases. A camera
        that no route leaves has no modes. Neither has a bridge with no signal, which may be for want of the
        EDID that its first configured lease gives it.
    -->
    <method name="ListCameras">
      <arg name="cameras" type="a(usaa{sv})" direction="out"/>
    </method>

    <!--
        FindRoutes:
        @routes: Pairs of source and sink entity. An empty sink is the nearest video capture node.
        @links: Source entity, pad, sink entity and pad, ready for Acquire. An id stands for a name that repeats.

        Returns the links of the routes, and after them any that a pad on the way demands and has no choice of.
        It changes nothing. Anyone may call it.

        A route is a shortest chain of data links and wires, through no I/O node and through nothing that
        somebody else holds or waits for. Ties go to the fewest changes, then to the lowest pad indexes. The
        caller's own leases are crossed only if there is no other way. If only held paths exist the error is
        Conflict, and if none exists it is NoRoute. Nodes for statistics and other metadata do not count as
        video capture nodes.

        A route follows the wires in force, and has a routing table rewritten only where they leave no free way.
        Where the kernel's streams API is off no table can be rewritten, and NoRoute says so.

        The routes of one request are found together, so their order does not decide whether they are granted.
        They may share links, but each camera gets a node of its own where there is one.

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
        succeeds. A link that touches a lease's pipeline cannot be changed, and its resting state stays too.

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
        Apply:
        @settings: See below.
        @outcome: Key done (as) has each step as the line of a profile, with the values that the driver took.
            Key notes (as) has a sentence for each value that the driver adjusted, which counts as success.

        Does what a media-ctl command line asks, for good, and all or nothing. It needs the polkit action
        org.mediagraph1.setup-links. Whatever is in the pipeline of a lease is Conflict. As with media-ctl, a
        sink pad may have two feeds, and a source's format is copied to the sinks that it feeds.

        The keys are applied in this order: timings (s), reset (b), links (s), routes (s), formats (s) and video
        (s). Each string is a list of at most 256 KiB, as a profile has it under Timings, Link, Routes, Format
        and Video; see mediagraphctl(1). There may be 4096 items in all. A fault in the syntax is InvalidArgs.

        Key profile (s) is the text of a profile, and stands alone. An error then starts with the line at
        fault, and a profile for another device is NotFound.
    -->
    <method name="Apply">
      <arg name="settings" type="a{sv}" direction="in"/>
      <arg name="outcome" type="a{sv}" direction="out"/>
    </method>

    <!--
        Acquire:
        @links: Source entity, pad, sink entity and pad of every link that is to be enabled.
        @options: See below.
        @lease: The new lease, which lasts until it is released or the caller leaves the bus.

        Takes a pipeline. It needs the polkit action org.mediagraph1.acquire.

        The lease owns each block that its links touch. A block is what immutable links tie together, up to any
        entity whose wires are known and separate: there the lease owns its own wires and their pads, and
        another lease may own others. Its links are enabled, and every other mutable link that touches an owned
        pad is disabled, so list side links for statistics or parameters too. If its links lead from a camera to
        a node only by wires that are not in force, the routing tables are rewritten.

        It is refused with Conflict if it would feed a sink pad or a multiplexer twice, and with NotConnected
        if a MUST_CONNECT pad in its pipeline would have links but none enabled. It is Busy while a program
        without a lease has buffers on one of its video nodes, or while a stream crosses a routing table that it
        needs rewritten.

        Options application (s) and reason (s) are the caller's own words, shown to others.

        Option replaces (o) names a lease of the caller's that ends as this one begins, and stays if this one
        is refused. It may be on another device.

        Option wait-ms (u) waits that long, first come first served, while the answer would be Conflict with
        another holder, Locked or Busy. The holders get ReleaseRequested. When the time is up, the call fails
        with the last of those errors. A caller in an active local login does not wait long for a lease held from
        an inactive local login: after two seconds that lease ends as user-switched, if polkit allows the caller
        org.mediagraph1.switch-user without a password.

        Option generation (t) fails with Stale unless the graph is still that one, also after a wait.

        Option format (a{sv}) does what Lease.Configure does, within the grant: if it fails, nothing is granted
        or changed. Lease.Format has the result. For one route with an empty sink, the node is the nearest that
        gives exactly this format, or else the nearest that gives it at another size. An empty dictionary is
        also granted where nothing takes a format.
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

        FindRoutes and Acquire in one step. The lease also keeps on the links to metadata nodes that are on at
        rest, unless the driver would wait for those nodes before it starts.

        Option links (a(susu)) names more links for the lease to hold. They have no say in the choice of routes.
    -->
    <method name="AcquireRoutes">
      <arg name="routes" type="a(ss)" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="lease" type="o" direction="out"/>
    </method>

    <!--
        Lend:
        @options: As for Acquire, but for format.
        @lease: The new lease, whose property Lent is true.

        Takes the whole device for a program that opens, locks and sets up the media node itself, as libcamera
        does. It needs the polkit action org.mediagraph1.acquire, and gives no access to the media node.

        The lease owns every entity, and queues like any other. The grant changes nothing. While the lease
        lasts, the daemon does not take the device lock and repairs nothing; Configure and Apply on the lease
        fail with NotSupported. What changes meanwhile stays out of the resting state. Links and routing tables
        go back to that state once the lease has ended and the lock is free.

        It is refused with Conflict while there is another lease or an earlier waiter, with Locked while another
        program has the lock, and with Busy while a program without a lease has buffers on a video node.
    -->
    <method name="Lend">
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

        Rises, by any amount, with every change to the graph, its link flags or its wires, and when the daemon restarts. A
        value is never reused within a boot.
    -->
    <property name="Generation" type="t" access="read"/>

    <!-- Leases: The leases on this device, oldest first. -->
    <property name="Leases" type="ao" access="read"/>

    <!--
        Locked:

        Whether a program without a lease has the device lock, as libcamera does while it has acquired a camera.
        Requests then fail with Locked. It is false while the device is lent.

        The kernel announces no lock. The daemon looks at each request, when a program closes the media node,
        often in the ten seconds after one opens it, each second while it is locked, and else every ten seconds.
    -->
    <property name="Locked" type="b" access="read"/>

    <!-- LockPid: That program's pid. 0 if there is none, or if the kernel does not say. -->
    <property name="LockPid" type="u" access="read"/>
  </interface>
</node>
