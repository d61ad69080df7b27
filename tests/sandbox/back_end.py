# SPDX-License-Identifier: LGPL-2.1-or-later
"""A desktop's back end for the real xdg-desktop-portal. Its dialogs stay open until a test answers them."""
from gi.repository import Gio, GLib

NAME = "org.freedesktop.impl.portal.desktop.test"
PATH = "/org/freedesktop/portal/desktop"
LOCKDOWN = "org.freedesktop.impl.portal.Lockdown"
*INTERFACES, REQUEST = Gio.DBusNodeInfo.new_for_xml(f"""
<node>
  <interface name="org.freedesktop.impl.portal.Access">
    <method name="AccessDialog">
      <arg type="o"/><arg type="s"/><arg type="s"/><arg type="s"/><arg type="s"/><arg type="s"/>
      <arg type="a{{sv}}"/><arg type="u" direction="out"/><arg type="a{{sv}}" direction="out"/>
    </method>
  </interface>
  <interface name="{LOCKDOWN}"><property name="disable-camera" type="b" access="read"/></interface>
  <interface name="org.mediagraph1.TestDesktop">
    <method name="Dialogs"><arg type="as" direction="out"/></method>
    <method name="Answer"><arg type="b"/></method>
    <method name="DisableCamera"><arg type="b"/></method>
  </interface>
  <interface name="org.freedesktop.impl.portal.Request"><method name="Close"/></interface>
</node>""").interfaces


class BackEnd:
    def __init__(self):
        self.dialogs = {}  # by request path: the app, the open call and the request object
        self.disabled = False
        self.bus = Gio.bus_get_sync(Gio.BusType.SESSION)
        for interface in INTERFACES:
            self.bus.register_object(PATH, interface, self.on_call,
                                     lambda *_: GLib.Variant("b", self.disabled))
        Gio.bus_own_name_on_connection(self.bus, NAME, Gio.BusNameOwnerFlags.NONE)

    def end_dialog(self, request, response):
        _, call, registration = self.dialogs.pop(request)
        self.bus.unregister_object(registration)
        call.return_value(GLib.Variant("(ua{sv})", (response, {})))

    def on_call(self, bus, sender, path, interface, method, arguments, call):
        reply = None
        if method == "AccessDialog":
            request, app = arguments.unpack()[:2]
            self.dialogs[request] = app, call, bus.register_object(request, REQUEST, self.on_call)
            return
        if method == "Dialogs":
            reply = GLib.Variant("(as)", ([dialog[0] for dialog in self.dialogs.values()],))
        elif method == "Answer":
            self.end_dialog(next(iter(self.dialogs)), 0 if arguments[0] else 1)
        elif method == "Close":
            self.end_dialog(path, 2)
        elif method == "DisableCamera":
            self.disabled = arguments[0]
            change = LOCKDOWN, {"disable-camera": GLib.Variant("b", self.disabled)}, []
            bus.emit_signal(None, PATH, "org.freedesktop.DBus.Properties", "PropertiesChanged",
                            GLib.Variant("(sa{sv}as)", change))
        call.return_value(reply)


if __name__ == "__main__":
    back_end = BackEnd()
    GLib.MainLoop().run()
