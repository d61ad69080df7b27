<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Entity:
      @short_description: A sensor, processing block or node in a graph

      The object entities/ID below its device.
  -->
  <interface name="org.mediagraph1.Entity">
    <!-- Id: The kernel's id. -->
    <property name="Id" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Name: Not always unique. U+FFFD stands for bytes that are not valid text. -->
    <property name="Name" type="s" access="read"/>

    <!-- Function: One of the kernel's MEDIA_ENT_F values. -->
    <property name="Function" type="u" access="read"/>

    <!-- FunctionName: That constant in lower case with hyphens and no prefix, such as cam-sensor, or unknown. -->
    <property name="FunctionName" type="s" access="read"/>

    <!-- Flags: 1 marks the default entity of its kind, and 2 a connector. -->
    <property name="Flags" type="u" access="read"/>

    <!-- Pads: In the order of their indexes. -->
    <property name="Pads" type="ao" access="read"/>

    <!-- Interfaces: The device nodes that control this entity. -->
    <property name="Interfaces" type="ao" access="read"/>

    <!-- Lease: The first of Leases, or / if there is none. -->
    <property name="Lease" type="o" access="read"/>

    <!-- Leases: The lease that owns this entity, or each that owns wires in it, oldest first. -->
    <property name="Leases" type="ao" access="read"/>

    <!--
        Wiring:

        Where Wires come from: table (its routing table), quirk, probe (a table that the kernel hides because
        its streams API is off), or unknown. If it is unknown, any input may reach any output.
    -->
    <property name="Wiring" type="s" access="read"/>

    <!--
        Wires:

        Rows of sink pad index, sink stream, source pad index, source stream and flags, where 1 marks a wire
        that is active. While the device has no lease, a table that another program writes shows here once that
        program closes the media node, or at the next call to the device.
    -->
    <property name="Wires" type="a(uuuuu)" access="read"/>
  </interface>
</node>
