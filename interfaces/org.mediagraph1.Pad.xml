<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Pad:
      @short_description: Where data enters or leaves an entity

      The object pads/ID below its device.
  -->
  <interface name="org.mediagraph1.Pad">
    <!-- Id: The kernel's id. Where the kernel is too old to have one, the daemon makes it up. -->
    <property name="Id" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Entity: The entity that has this pad. -->
    <property name="Entity" type="o" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Index: The number by which requests name this pad of its entity, from 0. -->
    <property name="Index" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Flags: 1 marks a sink, 2 a source, and 4 a pad that must be connected. -->
    <property name="Flags" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Direction: Either sink or source; unknown if the driver sets neither flag. -->
    <property name="Direction" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
