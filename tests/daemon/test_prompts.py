# SPDX-License-Identifier: LGPL-2.1-or-later
"""polkit may take for ever to answer, and the world moves on meanwhile."""
from harness import BOB, CAROL, graphs, refused, wait_until
from harness.graphs import A_SCALER, B_SCALER, lane


def prompted(world, device, *links, **options):
    """Leaves Bob's Acquire at a password prompt."""
    bob = world.client(BOB)
    agent = world.agent(bob)
    call = bob.start_acquire(device, *links, interactive=True, **options)
    return bob, call, agent, agent.wait_prompt()


def test_open_prompt_delays_nobody_and_reserves_nothing(world):
    device = world.plug(graphs.vimc_shape())
    bob, call, agent, prompt = prompted(world, device, B_SCALER)
    assert prompt.args[0] == "org.mediagraph1.acquire"

    carol = world.client(CAROL)
    carol.acquire(device, A_SCALER, application="Booth")
    assert graphs.enabled_in(bob.topology(device)) == {A_SCALER}
    assert not call.done()

    agent.accept(prompt)
    with refused("Conflict", "Booth"):
        call.result()


def test_password_grants_and_a_dismissed_prompt_denies(world):
    device = world.plug(graphs.lanes(2))
    bob, call, agent, prompt = prompted(world, device, lane(0))
    agent.dismiss(prompt)
    assert call.outcome() == "AccessDenied"
    assert device.enabled() == set()

    call = bob.start_acquire(device, lane(1), interactive=True)
    agent.accept(agent.wait_prompt())
    lease = call.result()
    assert device.enabled() == {lane(1)}
    bob.release(lease)


def test_check_is_cancelled_when_the_caller_leaves(world):
    device = world.plug(graphs.lanes(1))
    bob, _, agent, prompt = prompted(world, device, lane(0))
    bob.close()
    agent.wait_cancelled(prompt)
    assert world.root.leases() == []
    assert device.enabled() == set()
    assert not device.is_locked()


def test_check_is_cancelled_when_the_device_goes(world):
    device = world.plug(graphs.lanes(1))
    _, call, agent, prompt = prompted(world, device, lane(0))
    device.unplug()
    assert call.outcome() == "DeviceGone"
    agent.wait_cancelled(prompt)
    assert world.root.leases() == []


def test_rule_change_ends_the_remembered_yes(world):
    device = world.plug(graphs.lanes(1))
    carol = world.client(CAROL)
    changes = world.client().watch(sender="org.freedesktop.PolicyKit1", member="Changed")
    carol.release(carol.acquire(device, lane(0)))

    world.add_rule('if (subject.user == "carol") return polkit.Result.NO;')
    wait_until(lambda: not world.polkit_allows(carol, "acquire"))
    changes.wait_signal("Changed")  # so the daemon gets it before Carol's next call
    with refused("AccessDenied"):
        carol.acquire(device, lane(0))


def test_polkit_restart_ends_the_remembered_yes(world):
    device = world.plug(graphs.lanes(1))
    carol = world.client(CAROL)
    carol.release(carol.acquire(device, lane(0)))

    world.set_rule('if (subject.user == "carol") return polkit.Result.NO;')  # which sends no Changed
    with refused("AccessDenied"):
        carol.acquire(device, lane(0))
