<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<node>
  <!--
      org.mediagraph1.Interface:
      @short_description: A device node that controls entities

      The object interfaces/ID below its device.
  -->
  <interface name="org.mediagraph1.Interface">
    <!-- Id: The kernel's id. Where the kernel is too old to have one, the daemon makes it up. -->
    <property name="Id" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Type: One of the kernel's MEDIA_INTF_T values. -->
    <property name="Type" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- TypeName: That constant in lower case with hyphens and no prefix, such as v4l-subdev, or unknown. -->
    <property name="TypeName" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Major: The node's major number. -->
    <property name="Major" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Minor: The node's minor number. -->
    <property name="Minor" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- DeviceNode: Such as /dev/video0. Empty while udev knows of no such node. -->
    <property name="DeviceNode" type="s" access="read"/>
  </interface>
</node>
