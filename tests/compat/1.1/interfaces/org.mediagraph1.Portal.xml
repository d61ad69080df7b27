<node>
  <interface name="org.mediagraph1.Portal">
    <method name="Connect">
      <annotation name="org.gtk.GDBus.C.UnixFD" value="true" />
      <arg name="options" type="a{sv}" direction="in" />
      <arg name="fd" type="h" direction="out" />
    </method>
  </interface>
</node>
