<node>
  <interface name="org.mediagraph1.Manager">
    <method name="FindDevice">
      <arg name="selector" type="s" direction="in" />
      <arg name="device" type="o" direction="out" />
    </method>
    <method name="CancelCall">
      <arg name="serial" type="u" direction="in" />
      <arg name="own_serial" type="u" direction="in" />
      <arg name="cancelled" type="b" direction="out" />
    </method>
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Devices" type="ao" access="read" />
    <property name="Leases" type="ao" access="read" />
  </interface>
</node>
