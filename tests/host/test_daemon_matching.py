# SPDX-License-Identifier: LGPL-2.1-or-later
"""From the names in a request to devices, entities and links."""
from harness import BOB, graphs, on, refused
from harness.graphs import IO_V4L, SENSOR


def sensors(*names):
    """Each sensor links to a sink of its own: out0, out1 and so on."""
    graph = graphs.Graph()
    for n, name in enumerate(names):
        graph.entity(name, SENSOR, "o").entity(f"out{n}", IO_V4L, "i").link((2 * n, 0, 2 * n + 1, 0))
    return graph


def matched(client, device, name):
    """The position of the sensor that `name` stands for."""
    (_, _, sink, _), = client.find_routes(device, (name, ""))
    return int(sink.removeprefix("out"))


def test_find_device_takes_every_kind_of_selector(simulator, vimc_dump):
    sim = simulator(vimc_dump)
    wanted = sim.plug(graphs.phone(driver="sun6i", model="Phone", serial="0042", bus_info="platform:1cb0000"))
    bob = sim.client(BOB)
    for selector in (wanted.id, wanted.node, wanted.node.removeprefix("/dev/media"), "platform:1cb0000",
                     "0042", "sun6i", "Phone", "back 1-004c", "back"):
        assert bob.find(selector) == wanted.path, selector
    assert bob.find("Scaler") == bob.find("vimc") == sim.files[0].path


def test_find_device_names_candidates_and_near_misses(sim):
    first, second = (sim.plug(graphs.lanes(1, driver="uvcvideo")) for _ in range(2))
    bob = sim.client(BOB)
    for shared in ("uvcvideo", "cam0", "platform:testcam"):
        with refused("Ambiguous", first.id, second.id):
            bob.find(shared)
    with refused("NotFound", "uvcvideo"):
        bob.find("uvcvidoe")
    for nothing in ("/dev/media77", "77", "/etc/passwd"):
        with refused("NotFound"):
            bob.find(nothing)


def test_first_rule_that_matches_wins(sim):
    device = sim.plug(sensors("ov5640 4-004c", "1", "imx219", "imx219 10-0010", "a*", "ab", "gc2145 2-003c"))
    ids = {name: id_ for id_, name, _, _ in sim.root.topology(device).entities}
    assert ids["ov5640 4-004c"] == 1
    names = {"1": 1, str(ids["ab"]): 5, "ov5640": 0, "imx219": 2, "a*": 4, "gc*": 6, "?v5640*": 0, "[a]b": 5}
    assert {name: matched(sim.root, device, name) for name in names} == names


def test_several_matches_are_ambiguous_and_an_id_settles_it(sim):
    device = sim.plug(sensors("twin", "twin", "ov5640 4-004c", "ov5640 5-004c"))
    ids = [id_ for id_, name, _, _ in sim.root.topology(device).entities if name == "twin"]
    with refused("Ambiguous", *(f"id {id_}" for id_ in ids)):
        sim.root.acquire(device, ("twin", 0, "out0", 0))
    for name in ("ov5640", "ov*"):
        with refused("Ambiguous", "ov5640 4-004c", "ov5640 5-004c"):
            sim.root.setup(device, on((name, 0, "out2", 0)))

    # What FindRoutes returns can be acquired as it is.
    links = sim.root.find_routes(device, (str(ids[1]), ""))
    assert ids[1] in sim.root.get(sim.root.acquire(device, *links), "Entities")


def test_wrong_link_is_explained(sim):
    device = sim.plug(graphs.vimc_shape())
    for link, words in {
        ("Debayer B", 1, "Scalar", 0): ['"Scalar"', '"Scaler"'],
        ("", 0, "Scaler", 0): ['""'],
        ("Debayer B", 2**32 - 1, "Scaler", 0): ['"Debayer B"', "no pad 4294967295"],
        ("Debayer B", 2**16 + 1, "Scaler", 0): ["no pad 65537"],
        ("Scaler", 0, "Debayer B", 1): ["other way"],
        ("Debayer B", 1, "Scaler", 1): ["source pad"],
        ("Sensor A", 0, "Scaler", 0): ['"Sensor A":0 -> "Scaler":0', '"Debayer A":0'],
    }.items():
        with refused("NotFound", *words):
            sim.root.acquire(device, graphs.A_RAW, link)
    assert device.enabled() == {graphs.A_SCALER}
