<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Link:
      @short_description: A link in a graph

      The object links/ID below its device. A data link joins two pads, an interface link joins an interface to
      an entity, and an ancillary link joins a sensor to its lens or flash.
  -->
  <interface name="org.mediagraph1.Link">
    <!-- Id: The kernel's id. Where the kernel is too old to have one, the daemon makes it up. -->
    <property name="Id" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Type: One of data, interface and ancillary, or unknown. -->
    <property name="Type" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Source: A pad, an interface or an entity, as the type says; / for an unknown type. -->
    <property name="Source" type="o" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Sink: A pad or an entity, as the type says; / for an unknown type. -->
    <property name="Sink" type="o" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Flags: 1 marks an enabled link, 2 an immutable one and 4 a dynamic one. The top four bits are the type. -->
    <property name="Flags" type="u" access="read"/>

    <!-- Enabled: The lowest bit of Flags. -->
    <property name="Enabled" type="b" access="read"/>
  </interface>
</node>
