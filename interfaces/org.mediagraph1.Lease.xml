<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Lease:
      @short_description: A pipeline that one connection holds

      The object /org/mediagraph1/leases/N. N is never reused within a boot, and stays the same when the daemon
      restarts. When a lease ends, the links that no other lease touches go back to the resting state, and so
      does each routing table in which no lease is left. Any that the kernel will not release yet follow when it does.
  -->
  <interface name="org.mediagraph1.Lease">
    <!--
        Configure:
        @format: What is wanted. A key that is missing, or all zeros, is not asked for.
        @result: What was really set, as in the property Format.

        Sets every format that the kernel will check when the lease's capture nodes start, for each of its
        routes. Only the holder may call this, with the polkit action org.mediagraph1.acquire.

        Keys width (u) and height (u) go together, and may be rounded. Key pixel-format (u) is a V4L2_PIX_FMT
        code for the capture node, and bus-code (u) a MEDIA_BUS_FMT code for the camera; neither is ever replaced
        by another. Key interval (uu) is seconds a frame as a fraction, and the nearest that the camera has is
        set. Key crop (iiuu) is the left, top, width and height of a part of the camera's largest picture.

        With no key, a pipeline that would stream is left alone, and any other is mended from its first bad link
        on. With a key, the result does not depend on what earlier leases asked for.

        A refusal changes no format. It is FormatMismatch if two ends of a link cannot agree or nothing can crop;
        NoSignal if a bridge detects no timings; Busy if something would have to change while anyone has buffers
        on a node of the pipeline; and NotSupported if nothing in the lease takes a format, or an interval.
    -->
    <method name="Configure">
      <arg name="format" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
        Release:

        Ends the lease. Only the connection that holds it may call this.
    -->
    <method name="Release"/>

    <!--
        Revoke:

        Ends anyone's lease. It needs the polkit action org.mediagraph1.revoke. The former holder keeps the
        descriptors that it has, because the kernel cannot take them back.
    -->
    <method name="Revoke"/>

    <!--
        Apply:
        @settings: As for org.mediagraph1.Device.Apply, without links and reset.
        @outcome: Likewise.

        Sets timings, routing tables and formats as they are spelled out, all or nothing. Only the holder may
        call this, with the polkit action org.mediagraph1.acquire. What the lease does not have is AccessDenied,
        but in a profile it is passed over, as are links. What is in another lease's pipeline too is Conflict.
        While any program has buffers on a node of the lease, the error is Busy.

        A routing table replaces the lease's own wires in that entity, for as long as the lease lasts.

        The rest of the pipeline is then mended, as far as that leaves these values, and Format follows. If the
        pipeline will not stream after all, a note says so.
    -->
    <method name="Apply">
      <arg name="settings" type="a{sv}" direction="in"/>
      <arg name="outcome" type="a{sv}" direction="out"/>
    </method>

    <!--
        OpenNode:
        @entity: An entity of the lease; one that immutable links tie to it and no other lease has; or a lens or
            flash attached to either. It is named as in any request.
        @fd: Its V4L2 node, open for reading and writing.

        Only the holder may call this, with the polkit action org.mediagraph1.open-node. Any other entity is
        AccessDenied, and one without a V4L2 node is NotSupported. The media node is never handed out.
    -->
    <method name="OpenNode">
      <arg name="entity" type="s" direction="in"/>
      <arg name="fd" type="h" direction="out"/>
    </method>

    <!--
        AllocateRequest:
        @fd: A new request from MEDIA_IOC_REQUEST_ALLOC.

        Only the holder may call this, with the polkit action org.mediagraph1.open-node. A driver without the
        request API gives NotSupported.
    -->
    <method name="AllocateRequest">
      <arg name="fd" type="h" direction="out"/>
    </method>

    <!--
        ReleaseRequested:
        @application: The waiter's own words for itself.

        Someone waits for a part of this lease, or for its stream to stop. It is sent once for each waiter, and the holder may ignore it.
    -->
    <signal name="ReleaseRequested">
      <arg name="application" type="s"/>
    </signal>

    <!--
        Disturbed:
        @links: The ids of the links that were put back. There are none if only wires were.

        A program that does not use the broker changed links or wires of this lease, and the daemon has repaired them.
    -->
    <signal name="Disturbed">
      <arg name="links" type="au"/>
    </signal>

    <!--
        Ended:
        @reason: Why.

        The lease is over, and its object goes. The reasons are released, owner-gone, replaced, revoked,
        overridden (a repair failed, or was needed a fifth time in ten seconds), device-gone,
        topology-changed (one of its links or entities went, or its block grew into an older lease's), and
        user-switched (it was held from an inactive login, and the user at the screen waited for it).
    -->
    <signal name="Ended">
      <arg name="reason" type="s"/>
    </signal>

    <!-- Device: The device that it is on. -->
    <property name="Device" type="o" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Owner: The holder's unique bus name. -->
    <property name="Owner" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Uid: The holder's user, as the bus reports it. -->
    <property name="Uid" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Pid: The holder's process, as the bus reports it. -->
    <property name="Pid" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Application: The holder's own words for itself. Not verified. -->
    <property name="Application" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Reason: The holder's own words for its purpose. Not verified. -->
    <property name="Reason" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Since: When it was granted, in microseconds since the epoch. -->
    <property name="Since" type="t" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Lent: Whether it is from Device.Lend. Then it has every entity and pad, and no links, wires or routes. -->
    <property name="Lent" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!--
        Entities:

        The ids of the entities that it owns, or owns wires in. They grow if an immutable link adds to a block.
    -->
    <property name="Entities" type="au" access="read"/>

    <!-- Pads: The ids of the pads that it has alone. Of any other pad, it has the streams that its wires end in. -->
    <property name="Pads" type="au" access="read"/>

    <!-- Wires: Rows of entity id, sink pad index, sink stream, source pad index and source stream. -->
    <property name="Wires" type="a(uuuuu)" access="read"/>

    <!--
        Routes:

        The ids of the source and sink entity of each route, in the order of the request. A lease of links has
        none, and neither has one whose holder has changed its wires.
    -->
    <property name="Routes" type="a(uu)" access="read"/>

    <!--
        Format:

        What the first route delivered when the lease was last configured; empty before that. What is unknown is
        left out.

        Of the capture node: node (s), its path; entity (u); width (u) and height (u); and V4L2's own numbers in
        pixel-format, buffer-type, field, colorspace, xfer-func, ycbcr-enc and quantization (each u); and planes
        (a(uu)), the bytes a line and the size of each. With no capture node, the size is the camera's.

        Of the camera: bus-code (u), interval (uu), and crop (iiuu), the part of its picture that comes out.

        Key routes (aa{sv}) has the same for every route, each with the camera's entity id as source (u).
    -->
    <property name="Format" type="a{sv}" access="read"/>

    <!-- Links: The ids of the links that it keeps enabled. -->
    <property name="Links" type="au" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
