<node>
  <interface name="org.mediagraph1.Device">
    <method name="GetTopology">
      <arg name="generation" type="t" direction="out" />
      <arg name="entities" type="a(usuu)" direction="out" />
      <arg name="pads" type="a(uuuu)" direction="out" />
      <arg name="links" type="a(uuuu)" direction="out" />
      <arg name="interfaces" type="a(uuuuus)" direction="out" />
    </method>
    <method name="GetWires">
      <arg name="wires" type="a(usa(uuuuu))" direction="out" />
    </method>
    <method name="GetFormats">
      <arg name="pads" type="a(uuua{sv})" direction="out" />
      <arg name="nodes" type="a(ua{sv})" direction="out" />
      <arg name="timings" type="a(uua{sv})" direction="out" />
    </method>
    <method name="ListCameras">
      <arg name="cameras" type="a(usaa{sv})" direction="out" />
    </method>
    <method name="FindRoutes">
      <arg name="routes" type="a(ss)" direction="in" />
      <arg name="links" type="a(susu)" direction="out" />
    </method>
    <method name="SetupLinks">
      <arg name="links" type="a(susub)" direction="in" />
      <arg name="options" type="a{sv}" direction="in" />
      <arg name="changed" type="a(ub)" direction="out" />
    </method>
    <method name="Apply">
      <arg name="settings" type="a{sv}" direction="in" />
      <arg name="outcome" type="a{sv}" direction="out" />
    </method>
    <method name="Acquire">
      <arg name="links" type="a(susu)" direction="in" />
      <arg name="options" type="a{sv}" direction="in" />
      <arg name="lease" type="o" direction="out" />
    </method>
    <method name="AcquireRoutes">
      <arg name="routes" type="a(ss)" direction="in" />
      <arg name="options" type="a{sv}" direction="in" />
      <arg name="lease" type="o" direction="out" />
    </method>
    <method name="Lend">
      <arg name="options" type="a{sv}" direction="in" />
      <arg name="lease" type="o" direction="out" />
    </method>
    <property name="Id" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="DeviceNode" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Driver" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Model" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Serial" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="BusInfo" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="HardwareRevision" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="DriverVersion" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="MediaVersion" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="TopologyVersion" type="t" access="read" />
    <property name="Generation" type="t" access="read" />
    <property name="Leases" type="ao" access="read" />
    <property name="Locked" type="b" access="read" />
    <property name="LockPid" type="u" access="read" />
  </interface>
</node>
