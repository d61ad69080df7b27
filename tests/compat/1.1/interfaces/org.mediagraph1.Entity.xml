<node>
  <interface name="org.mediagraph1.Entity">
    <property name="Id" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const" />
    </property>
    <property name="Name" type="s" access="read" />
    <property name="Function" type="u" access="read" />
    <property name="FunctionName" type="s" access="read" />
    <property name="Flags" type="u" access="read" />
    <property name="Pads" type="ao" access="read" />
    <property name="Interfaces" type="ao" access="read" />
    <property name="Lease" type="o" access="read" />
    <property name="Leases" type="ao" access="read" />
    <property name="Wiring" type="s" access="read" />
    <property name="Wires" type="a(uuuuu)" access="read" />
  </interface>
</node>
