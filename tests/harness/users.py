# SPDX-License-Identifier: LGPL-2.1-or-later
"""The accounts that tests act as, and processes that run as them."""
import contextlib
import ctypes
import dataclasses
import grp
import os
import pwd
import shutil
import subprocess
import tempfile

CLONE_NEWNS = 0x20000
FIRST_UID = 61000


@dataclasses.dataclass(frozen=True)
class User:
    name: str
    video: bool = False
    cgroup: str = None  # of the login session that this user's processes join

    @property
    def uid(self):
        return pwd.getpwnam(self.name).pw_uid

    @contextlib.contextmanager
    def effective(self):
        os.seteuid(self.uid)
        try:
            yield
        finally:
            os.seteuid(0)

    def popen(self, argv, prepare=None, **options):
        """As subprocess.Popen. prepare() runs in the child, as this user, before the program starts."""
        if self == ROOT and not prepare:
            return subprocess.Popen(argv, **options)
        account = pwd.getpwnam(self.name)
        groups = os.getgrouplist(self.name, account.pw_gid)

        def become():
            if self.cgroup:
                with open(f"{self.cgroup}/cgroup.procs", "w") as procs:
                    procs.write("0")
            os.setgroups(groups)
            os.setgid(account.pw_gid)
            os.setuid(account.pw_uid)
            if prepare:
                prepare()

        return subprocess.Popen(argv, preexec_fn=become, **options)


ROOT = User("root")
ALICE = User("alice")  # has no rights until Guest.login() gives her a session
BOB = User("bob")  # has no login, and is in no group
CAROL = User("carol", video=True)
DAVE = User("dave", video=True)


def _read_table(path):
    with open(path) as table:
        return [line.split(":") for line in table.read().splitlines()]


def _write_table(path, rows):
    with open(path, "w") as table:
        table.writelines(":".join(row) + "\n" for row in rows)


def write_accounts(folder):
    """Writes this machine's passwd and group files to `folder`, with the test users in them."""
    passwd, group = _read_table("/etc/passwd"), _read_table("/etc/group")
    users = (ALICE, BOB, CAROL, DAVE)
    known = {row[0] for row in passwd}
    for uid, user in enumerate(users, FIRST_UID):
        if user.name not in known:
            passwd.append([user.name, "*", str(uid), str(uid), "", "/", "/bin/sh"])
            group.append([user.name, "x", str(uid), ""])
    others = set(grp.getgrnam("video").gr_mem) - {user.name for user in users}
    video = next(row for row in group if row[0] == "video")
    video[3] = ",".join(sorted(others) + [user.name for user in users if user.video])
    _write_table(f"{folder}/passwd", passwd)
    _write_table(f"{folder}/group", group)


def add_private_accounts():
    """Makes the test users exist for this process and its children alone, in a new mount namespace."""
    if ctypes.CDLL(None, use_errno=True).unshare(CLONE_NEWNS) != 0:
        raise OSError(ctypes.get_errno(), "the host tests need root, to make a mount namespace")
    subprocess.run(["mount", "--make-rprivate", "/"], check=True)
    folder = tempfile.mkdtemp(prefix="mediagraph-accounts-")
    write_accounts(folder)
    for name in ("passwd", "group"):
        os.chmod(f"{folder}/{name}", 0o644)
        subprocess.run(["mount", "--bind", f"{folder}/{name}", f"/etc/{name}"], check=True)
    shutil.rmtree(folder)
