<node>
  <interface name="org.mediagraph1.Lease">
    <method name="Release" />
    <method name="Revoke" />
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
    <property name="Entities" type="au" access="read" />
    <property name="Links" type="au" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
  </interface>
</node>
