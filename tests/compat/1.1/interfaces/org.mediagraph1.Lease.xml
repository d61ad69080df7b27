<node>
  <interface name="org.mediagraph1.Lease">
    <method name="Configure">
      <arg name="format" type="a{sv}" direction="in" />
      <arg name="result" type="a{sv}" direction="out" />
    </method>
    <method name="Release" />
    <method name="Revoke" />
    <method name="Apply">
      <arg name="settings" type="a{sv}" direction="in" />
      <arg name="outcome" type="a{sv}" direction="out" />
    </method>
    <method name="OpenNode">
      <arg name="entity" type="s" direction="in" />
      <arg name="fd" type="h" direction="out" />
    </method>
    <method name="AllocateRequest">
      <arg name="fd" type="h" direction="out" />
    </method>
    <signal name="ReleaseRequested">
      <arg name="application" type="s" />
    </signal>
    <signal name="Disturbed">
      <arg name="links" type="au" />
    </signal>
    <signal name="Ended">
      <arg name="reason" type="s" />
    </signal>
    <property name="Device" type="o" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Owner" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Uid" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Pid" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Application" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Reason" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Since" type="t" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Lent" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Entities" type="au" access="read" />
    <property name="Pads" type="au" access="read" />
    <property name="Wires" type="a(uuuuu)" access="read" />
    <property name="Routes" type="a(uu)" access="read" />
    <property name="Format" type="a{sv}" access="read" />
    <property name="Links" type="au" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
  </interface>
</node>
