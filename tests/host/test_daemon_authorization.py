# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which method needs which polkit action, and how far a yes reaches."""
from harness import BOB, CAROL, DENIALS, NAME, graphs, on, refused
from harness.connection import BUS
from harness.graphs import lane


def outcomes(client, device):
    """Tries one method of each kind that changes links."""
    return [client.start_setup(device, on(lane(0))).outcome(),
            client.start_acquire(device, lane(1)).outcome(),
            client.start_acquire_routes(device, ("cam2", "")).outcome()]


def test_interactive_flag_decides_whether_polkit_may_prompt(sim):
    device = sim.plug(graphs.lanes(3))
    bob = sim.client(BOB)
    assert bob.start_acquire(device, lane(0), interactive=True).outcome() in DENIALS  # he has no agent yet
    agent = sim.agent(bob)
    assert outcomes(bob, device) == ["InteractiveAuthorizationRequired"] * 3
    agent.connection.drain()
    assert agent.connection.requests == []
    assert device.enabled() == set()


def test_password_is_not_remembered(sim):
    sim.set_rule("return polkit.Result.AUTH_ADMIN;")
    device = sim.plug(graphs.lanes(2))
    bob = sim.client(BOB)
    agent = sim.agent(bob)
    call = bob.start_acquire(device, lane(0), interactive=True)
    agent.accept(agent.wait_prompt())
    assert call.outcome() == "ok"
    with refused("InteractiveAuthorizationRequired"):
        bob.acquire(device, lane(1))


def test_yes_reaches_only_its_connection_action_and_device(sim):
    allowed = sim.plug(graphs.lanes(3, driver="good", model="Good camera"))
    twin = sim.plug(graphs.lanes(3, driver="good", model="Good camera"))
    bob = sim.client(BOB)
    sim.set_rule(f'''return action.id == "{NAME}.acquire" && subject.pid == {bob.pid} &&
        action.lookup("device") == "{allowed.id}" && action.lookup("driver") == "good" &&
        action.lookup("model") == "Good camera" ? polkit.Result.YES : polkit.Result.NO;''')

    for expected in (["AccessDenied", "ok", "ok"], ["AccessDenied", "Conflict", "Conflict"]):
        assert outcomes(bob, allowed) == expected
    assert outcomes(bob, twin) == outcomes(sim.client(BOB), allowed) == ["AccessDenied"] * 3
    lease = bob.leases()[0]
    for call in (bob.begin(lease, "OpenNode", "s", "out1"), bob.begin(lease, "AllocateRequest"),
                 bob.begin(lease, "Revoke")):
        assert call.outcome() == "AccessDenied"
    bob.release(lease)


def test_yes_does_not_pass_to_another_model_in_the_same_port(sim):
    sim.set_rule('if (action.lookup("model") == "Forbidden") return polkit.Result.NO;')
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL)
    carol.acquire(device, lane(0))
    device.unplug()
    with refused("AccessDenied"):
        carol.acquire(sim.plug(graphs.lanes(1, model="Forbidden"), device.slot), lane(0))


def test_without_polkit_only_root_is_allowed(sim):
    device = sim.plug(graphs.lanes(3))
    carol = sim.client(CAROL)
    lease = carol.acquire(device, lane(1))
    sim.stop_polkit()
    assert outcomes(carol, device) == ["AccessDenied"] * 3
    carol.release(lease)
    assert outcomes(sim.root, device) == ["ok"] * 3
    sim.start_polkit()
    carol.setup(device, on(lane(0)))


def test_polkit_that_dies_during_a_prompt_denies(sim):
    device = sim.plug(graphs.lanes(1))
    bob = sim.client(BOB)
    agent = sim.agent(bob)
    call = bob.start_acquire(device, lane(0), interactive=True)
    agent.wait_prompt()
    sim.stop_polkit()
    assert call.outcome() == "AccessDenied"
    assert device.enabled() == set()


def test_only_the_bus_can_say_that_a_holder_has_left(sim):
    device = sim.plug(graphs.lanes(1))
    carol, bob = sim.client(CAROL), sim.client(BOB)
    lease = carol.acquire(device, lane(0))
    for destination in (None, bob.call_bus("GetNameOwner", "s", NAME)):
        bob.emit(destination, "/org/freedesktop/DBus", BUS, "NameOwnerChanged", "sss",
                 carol.name, carol.name, "")
    bob.topology(device)
    assert bob.leases() == [lease]
    assert device.enabled() == {lane(0)}
