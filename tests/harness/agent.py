# SPDX-License-Identifier: LGPL-2.1-or-later
"""A polkit authentication agent whose prompts stay open until the test answers them."""
from gi.repository import GLib

AUTHORITY = ("org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority",
             "org.freedesktop.PolicyKit1.Authority")


class Agent:
    """Serves the process of `client`. `connection` must be root's, so that it can vouch for a password."""

    def __init__(self, connection, client):
        self.connection = connection
        with open(f"/proc/{client.pid}/stat") as stat:
            start_time = int(stat.read().rpartition(")")[2].split()[19])
        subject = ("unix-process", {"pid": GLib.Variant("u", client.pid),
                                    "start-time": GLib.Variant("t", start_time),
                                    "uid": GLib.Variant("i", client.user.uid)})
        connection.start(*AUTHORITY, "RegisterAuthenticationAgent", "(sa{sv})ss", subject, "C",
                         "/org/mediagraph1/test/agent").result()

    def _take(self, member):
        requests = self.connection.requests
        request = self.connection.read_until(lambda: next((r for r in requests if r.member == member), None),
                                             member)
        requests.remove(request)
        return request

    def wait_prompt(self):
        """Returns the next prompt. Its args are action, message, icon, details, cookie and identities."""
        return self._take("BeginAuthentication")

    def accept(self, prompt):
        """Answers as if an administrator had typed the right password."""
        cookie, identities = prompt.args[4:]
        identity = ("unix-user", {"uid": GLib.Variant("u", identities[0][1]["uid"])})
        self.connection.start(*AUTHORITY, "AuthenticationAgentResponse2", "us(sa{sv})", 0, cookie,
                              identity).result()
        self.connection.answer(prompt)

    def dismiss(self, prompt):
        self.connection.answer(prompt, "org.freedesktop.PolicyKit1.Error.Cancelled")

    def wait_cancelled(self, prompt):
        """Waits until polkit withdraws `prompt`."""
        request = self._take("CancelAuthentication")
        assert request.args == (prompt.args[4],)
        self.connection.answer(request)
        self.dismiss(prompt)
