/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Devices, graphs, errors, and the comings and goings of the daemon. The device is shaped like vimc. */
#include "scenario.h"

static MgLink *find_link(MgGraph *graph, const char *source, const char *sink)
{
    GPtrArray *links = mg_entity_get_links(mg_graph_find_entity(graph, source, NULL));

    for (guint i = 0; i < links->len; i++) {
        MgPad *end = mg_link_get_sink_pad(links->pdata[i]);
        if (end && g_str_equal(mg_entity_get_name(mg_pad_get_entity(end)), sink))
            return links->pdata[i];
    }
    g_assert_not_reached();
}

static void print_graph(MgGraph *graph)
{
    GPtrArray *entities = mg_graph_get_entities(graph), *pads = mg_graph_get_pads(graph);
    GPtrArray *links = mg_graph_get_links(graph), *interfaces = mg_graph_get_interfaces(graph);

    g_print("[%" G_GUINT64_FORMAT ", [", mg_graph_get_generation(graph));
    for (guint i = 0; i < entities->len; i++) {
        MgEntity *entity = entities->pdata[i];
        g_print("(%u, '%s', %u, %u),", mg_entity_get_id(entity), mg_entity_get_name(entity),
                mg_entity_get_function(entity), mg_entity_get_flags(entity));
    }
    g_print("], [");
    for (guint i = 0; i < pads->len; i++) {
        MgPad *pad = pads->pdata[i];
        g_print("(%u, %u, %u, %u),", mg_pad_get_id(pad), mg_entity_get_id(mg_pad_get_entity(pad)),
                mg_pad_get_index(pad), mg_pad_get_flags(pad));
    }
    g_print("], [");
    for (guint i = 0; i < links->len; i++) {
        MgLink *link = links->pdata[i];
        g_print("(%u, %u, %u, %u),", mg_link_get_id(link), mg_link_get_source_id(link),
                mg_link_get_sink_id(link), mg_link_get_flags(link));
    }
    g_print("], [");
    for (guint i = 0; i < interfaces->len; i++) {
        MgInterface *node = interfaces->pdata[i];
        g_print("(%u, %u, %u, %u, %u, '%s'),", mg_interface_get_id(node),
                mg_interface_get_interface_type(node), mg_interface_get_flags(node),
                mg_interface_get_major(node), mg_interface_get_minor(node),
                mg_interface_get_device_node(node));
    }
    g_print("]]\n");
}

/* Prints Python literals. */
static void describe(void)
{
    g_autoptr(GError) error = NULL;

    mg_client_new_async(MG_CLIENT_FLAGS_NONE, NULL, keep_result, NULL);
    g_autoptr(MgClient) client = mg_client_new_finish(take_result(), &error);
    g_autoptr(MgDevice) device = find_device(client, "Scaler");
    g_autoptr(GPtrArray) devices = mg_client_list_devices(client, NULL, &error);
    g_assert_cmpuint(devices->len, ==, 1);
    g_assert_true(devices->pdata[0] == device && mg_device_get_client(device) == client);

    g_autofree char *model = NULL;
    guint64 generation;
    g_object_get(device, "model", &model, "generation", &generation, NULL);
    g_assert_cmpuint(generation, ==, mg_device_get_generation(device));
    g_print("('%s', '%s')\n", mg_client_get_version(client), mg_device_get_object_path(device));
    g_print(
        "{'Id': '%s', 'DeviceNode': '%s', 'Driver': '%s', 'Model': '%s', 'Serial': '%s', 'BusInfo': '%s', "
        "'HardwareRevision': %u, 'DriverVersion': %u, 'MediaVersion': %u, 'TopologyVersion': "
        "%" G_GUINT64_FORMAT ", 'Generation': %" G_GUINT64_FORMAT ", 'Leases': [], "
        "'Locked': %s, 'LockPid': %u}\n",
        mg_device_get_id(device), mg_device_get_device_node(device), mg_device_get_driver(device), model,
        mg_device_get_serial(device), mg_device_get_bus_info(device), mg_device_get_hardware_revision(device),
        mg_device_get_driver_version(device), mg_device_get_media_version(device),
        mg_device_get_topology_version(device), generation, mg_device_get_locked(device) ? "True" : "False",
        mg_device_get_lock_pid(device));

    MgGraph *graph = mg_device_read_graph(device, NULL, &error);
    print_graph(graph);
    g_assert_null(mg_graph_find_entity(graph, "Sensor*", &error));
    assert_error(&error, MG_ERROR_AMBIGUOUS, "\"Sensor B\"");
    g_assert_null(mg_graph_lookup_link(graph, 0));
    g_assert_cmpstr(mg_link_get_type_name(find_link(graph, "Debayer A", "Scaler")), ==, "data");

    /* An entity outlives the caller's reference to its graph. */
    g_autoptr(MgEntity) sensor = mg_entity_ref(mg_graph_find_entity(graph, "Sensor A", NULL));
    g_object_unref(graph);
    g_assert_cmpstr(mg_entity_get_function_name(sensor), ==, "cam-sensor");
    g_assert_cmpstr(mg_entity_get_device_node(sensor), ==, "/dev/v4l-subdev0");
    g_assert_cmpstr(mg_pad_get_direction(mg_entity_get_pads(sensor)->pdata[0]), ==, "source");
    g_assert_cmpstr(mg_interface_get_type_name(mg_entity_get_interfaces(sensor)->pdata[0]), ==, "v4l-subdev");
}

static void setup_links(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgGraph) graph = mg_device_read_graph(device, NULL, &error);
    g_autoptr(MgRequest) request = mg_request_new();

    mg_request_add_link(request, "Debayer B", 1, "Scaler", 0, TRUE);
    g_assert_null(mg_device_setup_links(device, request, NULL, &error));
    assert_error(&error, MG_ERROR_CONFLICT, "Debayer A");

    mg_request_set_on_rival(request, MG_ON_RIVAL_REPLACE);
    mg_request_set_dry_run(request, TRUE);
    g_autoptr(GPtrArray) changes = mg_device_setup_links(device, request, NULL, &error);
    g_assert_cmpuint(changes->len, ==, 2);
    g_assert_cmpuint(mg_link_change_get_link_id(changes->pdata[0]), ==,
                     mg_link_get_id(find_link(graph, "Debayer A", "Scaler")));
    g_assert_false(mg_link_change_get_enabled(changes->pdata[0]));
    g_assert_true(mg_link_change_get_enabled(changes->pdata[1]));
    pause_at("tried");

    mg_request_set_dry_run(request, FALSE);
    mg_request_set_generation(request, mg_graph_get_generation(graph));
    mg_device_setup_links_async(device, request, NULL, keep_result, NULL);
    g_ptr_array_unref(mg_device_setup_links_finish(device, take_result(), &error));
    expect_graph_change(device, mg_graph_get_generation(graph));
    g_assert_true(mg_link_get_enabled(find_link(graph, "Debayer A", "Scaler")));
    g_assert_null(mg_device_setup_links(device, request, NULL, &error));
    assert_error(&error, MG_ERROR_STALE, "");
    pause_at("switched");

    g_autoptr(MgRequest) reset = mg_request_new();
    mg_request_set_reset(reset, TRUE);
    g_ptr_array_unref(mg_device_setup_links(device, reset, NULL, &error));
    g_assert_no_error(error);
}

static void assert_acquire_fails(MgDevice *device, MgRequest *request, MgError code, const char *words)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(mg_device_acquire(device, request, NULL, &error));
    assert_error(&error, code, words);
    g_object_unref(request);
}

static MgRequest *link_request(const char *source, guint32 pad, const char *sink, gboolean enable)
{
    MgRequest *request = mg_request_new();

    mg_request_add_link(request, source, pad, sink, 0, enable);
    return request;
}

static MgRequest *scaler_request(void)
{
    return link_request("Debayer B", 1, "Scaler", TRUE);
}

static void errors(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = mg_client_new(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, &error);
    g_autoptr(MgDevice) device = find_device(client, NULL);

    g_assert_null(mg_client_find_device(client, "no\xff\x1b[2Jsuch", NULL, &error));
    g_assert_null(strchr(error->message, '\x1b'));
    assert_error(&error, MG_ERROR_NOT_FOUND, "such");
    assert_acquire_fails(device, route_request("Sensor*", NULL, NULL), MG_ERROR_AMBIGUOUS, "Sensor B");
    assert_acquire_fails(device, route_request("Sensor A", "Raw Capture 1", NULL), MG_ERROR_NO_ROUTE,
                         "Sensor A");
    assert_acquire_fails(device, link_request("Debayer A", 1, "Scaler", FALSE), MG_ERROR_INVALID_ARGS,
                         "enable");

    MgRequest *request = scaler_request();
    mg_request_add_route(request, "Sensor A", NULL);
    assert_acquire_fails(device, request, MG_ERROR_INVALID_ARGS, "either links or routes");
    mg_request_set_reset(request = scaler_request(), TRUE);
    assert_acquire_fails(device, request, MG_ERROR_INVALID_ARGS, "reset");
    mg_request_set_wait_ms(request = scaler_request(), 600001);
    assert_acquire_fails(device, request, MG_ERROR_LIMITS_EXCEEDED, "");

    g_autoptr(MgRequest) immutable = link_request("Sensor A", 0, "Debayer A", FALSE);
    g_assert_null(mg_device_setup_links(device, immutable, NULL, &error));
    assert_error(&error, MG_ERROR_IMMUTABLE, "\"Sensor A\":0 -> \"Debayer A\":0");
    g_assert_null(mg_device_find_routes(device, immutable, NULL, &error));
    assert_error(&error, MG_ERROR_INVALID_ARGS, "takes routes");

    pause_at("make the driver busy");
    assert_acquire_fails(device, scaler_request(), MG_ERROR_BUSY, "Scaler");
    pause_at("make the driver fail");
    assert_acquire_fails(device, scaler_request(), MG_ERROR_FAILED, "Scaler");
    pause_at("lock");
    assert_acquire_fails(device, scaler_request(), MG_ERROR_LOCKED, "");
    pause_at("unplug");
    assert_acquire_fails(device, scaler_request(), MG_ERROR_DEVICE_GONE, "");
    g_assert_null(mg_client_find_device(client, NULL, NULL, &error));
    assert_error(&error, MG_ERROR_NOT_FOUND, "no media device");
    g_assert_false(mg_device_is_present(device));
}

static void no_bus(void)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(mg_client_new(MG_CLIENT_FLAGS_NONE, NULL, &error));
    assert_error(&error, MG_ERROR_UNAVAILABLE, "mediagraph service");
    mg_client_new_async(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, keep_result, NULL);
    g_assert_null(mg_client_new_finish(take_result(), &error));
    assert_error(&error, MG_ERROR_UNAVAILABLE, "mediagraph service");
}

static void count(gpointer counter)
{
    ++*(guint *)counter;
}

static void hotplug(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    guint removals = 0, changes = 0;

    say("plug");
    expect("device-added Second");
    g_assert_null(mg_client_find_device(client, NULL, NULL, &error));
    assert_error(&error, MG_ERROR_AMBIGUOUS, "several");

    g_autoptr(MgDevice) device = find_device(client, "Second");
    g_signal_connect_swapped(device, "removed", G_CALLBACK(count), &removals);
    g_signal_connect_swapped(device, "graph-changed", G_CALLBACK(count), &changes);
    guint64 generation = mg_device_get_generation(device);
    say("change a link");
    expect_graph_change(device, generation);
    g_assert_cmpuint(changes, ==, 1);

    G_GNUC_UNUSED g_autoptr(MgLease) lease = acquire_route(device, "Sensor A", NULL, "Booth");
    expect("lease-added Booth");
    say("unplug");
    expect("ended device-gone");
    expect("lease-ended Booth device-gone");
    expect("device-removed Second");
    g_assert_cmpuint(removals, ==, 1);
    g_assert_false(mg_device_is_present(device));

    say("plug");
    expect("device-added Second");
    g_assert_true(mg_device_is_present(device));
    g_object_unref(mg_device_read_graph(device, NULL, &error));
    expect_nothing(client);
}

static void restart(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgLease) lease = acquire_route(device, "Sensor B", "RGB/YUV Capture", "Booth");

    expect("lease-added Booth");
    expect_nothing(client);
    guint64 generation = mg_device_get_generation(device);
    pause_at("restart");
    expect("unavailable");
    expect("available");
    expect_graph_change(device, generation);
    expect_nothing(client);
    g_assert_null(mg_lease_get_end_reason(lease));

    say("want it");
    expect("release-requested Scanner");
    mg_lease_release(lease, NULL, &error);
    g_assert_no_error(error);
    expect("ended released");
    expect("lease-ended Booth released");
    expect("lease-added Scanner");
}

static void changes_while_down(void)
{
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    G_GNUC_UNUSED g_autoptr(MgLease) lease = acquire_route(device, "Sensor A", NULL, "Booth");

    expect("lease-added Booth");
    pause_at("swap the device");
    expect("unavailable");
    expect("ended lost");
    expect("lease-ended Booth lost");
    expect("device-removed Test camera");
    expect("device-added Second");
    expect("available");
    expect_nothing(client);
}

static void closed(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgLease) lease = acquire_route(device, "Sensor B", "RGB/YUV Capture", "Booth");

    expect("lease-added Booth");
    say("cut the connection");
    expect("unavailable");
    expect("ended disconnected");
    expect("lease-ended Booth disconnected");
    expect("device-removed Test camera");
    expect("closed");
    g_assert_null(mg_device_read_graph(device, NULL, &error));
    assert_error(&error, MG_ERROR_UNAVAILABLE, "mediagraph service");
    assert_acquire_fails(device, scaler_request(), MG_ERROR_UNAVAILABLE, "");
    g_assert_true(mg_lease_release(lease, NULL, &error));
}

const Scenario client_scenarios[] = {
    {"describe", describe},
    {"setup-links", setup_links},
    {"errors", errors},
    {"no-bus", no_bus},
    {"hotplug", hotplug},
    {"restart", restart},
    {"changes-while-down", changes_while_down},
    {"closed", closed},
    {0},
};
