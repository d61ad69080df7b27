/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taking, keeping and losing leases. The device is shaped like vimc. */
#include "scenario.h"

#include <unistd.h>

#define LONG_WAIT_MS 600000

static void assert_capture(MgLease *lease, const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgEntity) capture = mg_lease_find_capture(lease, NULL, &error);

    g_assert_no_error(error);
    g_assert_cmpstr(mg_entity_get_name(capture), ==, name);
}

static void lifetime(void)
{
    g_autoptr(GError) error = NULL;
    MgClient *client = mg_client_new(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, &error);
    MgDevice *device = find_device(client, NULL);
    MgLease *lease = acquire_route(device, "Sensor B", "RGB/YUV Capture", NULL);

    g_object_add_weak_pointer(G_OBJECT(client), (gpointer *)&client);
    g_object_unref(device);
    g_object_unref(client);
    g_assert_true(mg_lease_is_own(lease));
    g_assert_cmpstr(mg_lease_get_application(lease), ==, "scenario");
    g_assert_cmpuint(mg_lease_get_pid(lease), ==, getpid());
    g_assert_cmpuint(mg_lease_get_uid(lease), ==, getuid());
    assert_capture(lease, "RGB/YUV Capture");
    pause_at("only the lease is left");

    g_object_unref(lease);
    g_assert_null(client);
    pause_at("dropped");
}

static void captures(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) route = route_request("Sensor B", "RGB/YUV Capture", NULL);
    g_autoptr(GPtrArray) links = mg_device_find_routes(device, route, NULL, &error);

    g_assert_cmpuint(links->len, ==, 3);
    MgLinkSpec *middle = links->pdata[1];
    g_autoptr(MgRequest) request = mg_request_new();
    mg_request_add_link(request, mg_link_spec_get_source(middle), mg_link_spec_get_source_pad(middle),
                        mg_link_spec_get_sink(middle), mg_link_spec_get_sink_pad(middle), TRUE);
    g_autoptr(MgLease) by_link = mg_device_acquire(device, request, NULL, &error);
    g_assert_no_error(error);
    assert_capture(by_link, "RGB/YUV Capture");

    g_autoptr(MgLease) nearest = acquire_route(device, "Sensor A", NULL, NULL);
    assert_capture(nearest, "Raw Capture 0");

    /* With a second route the lease reaches further, but the first one names the capture node. */
    g_autoptr(MgRequest) both = route_request("Sensor B", "Raw Capture 1", NULL);
    mg_request_add_route(both, "Sensor B", "RGB/YUV Capture");
    mg_request_set_replaces(both, by_link);
    mg_device_acquire_async(device, both, NULL, keep_result, NULL);
    g_autoptr(MgLease) replacement = mg_device_acquire_finish(device, take_result(), &error);
    g_assert_no_error(error);
    g_assert_cmpstr(mg_lease_get_end_reason(by_link), ==, "replaced");
    assert_capture(replacement, "Raw Capture 1");
}

static void print_ids(const guint32 *ids, gsize count)
{
    g_print("[");
    for (gsize i = 0; i < count; i++)
        g_print("%u,", ids[i]);
    g_print("]");
}

/* Prints a Python literal. */
static void print_lease(MgLease *lease)
{
    gsize n_entities, n_links, n_pads;
    const guint32 *entities = mg_lease_get_entity_ids(lease, &n_entities);
    const guint32 *links = mg_lease_get_link_ids(lease, &n_links);
    const guint32 *pads = mg_lease_get_pad_ids(lease, &n_pads);

    g_print("('%s', %" G_GUINT64_FORMAT ", {'Device': '%s', 'Owner': '%s', 'Uid': %u, 'Pid': %u, "
            "'Application': '%s', 'Reason': '%s', 'Since': %" G_GUINT64_FORMAT ", 'Entities': ",
            mg_lease_get_object_path(lease), mg_lease_get_id(lease),
            mg_device_get_object_path(mg_lease_get_device(lease)), mg_lease_get_owner(lease),
            mg_lease_get_uid(lease), mg_lease_get_pid(lease), mg_lease_get_application(lease),
            mg_lease_get_reason(lease), mg_lease_get_since(lease));
    print_ids(entities, n_entities);
    g_print(", 'Links': ");
    print_ids(links, n_links);
    g_print(", 'Pads': ");
    print_ids(pads, n_pads);
    g_print("})\n");
}

static void others_leases(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(GPtrArray) leases = mg_client_list_leases(client, NULL, NULL, &error);

    g_assert_cmpuint(leases->len, ==, 1);
    MgLease *lease = leases->pdata[0];
    print_lease(lease);
    g_assert_false(mg_lease_is_own(lease));
    g_assert_false(mg_lease_release(lease, NULL, &error));
    assert_error(&error, MG_ERROR_ACCESS_DENIED, "");
    g_assert_null(mg_lease_get_end_reason(lease));

    g_autoptr(MgDevice) other = find_device(client, "Second");
    g_autoptr(GPtrArray) none = mg_client_list_leases(client, other, NULL, &error);
    g_assert_cmpuint(none->len, ==, 0);

    g_autoptr(MgRequest) request = route_request("Sensor B", NULL, NULL);
    g_assert_null(mg_device_acquire(mg_lease_get_device(lease), request, NULL, &error));
    assert_error(&error, MG_ERROR_CONFLICT, "Scanner");

    g_assert_true(mg_lease_revoke(lease, NULL, &error));
    expect("lease-ended Scanner revoked");
    g_assert_false(mg_lease_revoke(lease, NULL, &error));
    assert_error(&error, MG_ERROR_LEASE_ENDED, "");
    say("come and go");
    expect("lease-added Visitor");
    expect("lease-ended Visitor owner-gone");
    expect_nothing(client);
}

static void events(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgLease) lease = acquire_route(device, "RGB/YUV Input", "Scaler", "Booth");
    gsize count;
    g_autofree char *disturbed = g_strdup_printf("disturbed [%u]", *mg_lease_get_link_ids(lease, &count));

    expect("lease-added Booth");
    say(mg_lease_get_object_path(lease));
    pause_at("forge a signal");
    expect_nothing(client);
    say("disturb");
    expect(disturbed);
    say("revoke");
    expect("ended revoked");
    expect("lease-ended Booth revoked");
    g_assert_cmpint(mg_lease_open_node(lease, "Scaler", NULL, &error), ==, -1);
    assert_error(&error, MG_ERROR_LEASE_ENDED, "ended");
    g_assert_true(mg_lease_release(lease, NULL, &error));
    g_assert_cmpstr(mg_lease_get_end_reason(lease), ==, "revoked");
    expect_nothing(client);
}

static MgRequest *patient_request(void)
{
    MgRequest *request = route_request("Sensor B", "RGB/YUV Capture", "Booth");

    mg_request_set_wait_ms(request, LONG_WAIT_MS);
    return request;
}

static gpointer cancel_when_told(gpointer cancellable)
{
    await_test();
    g_cancellable_cancel(cancellable);
    return NULL;
}

/* No main loop ever runs here. */
static void cancel_blocking(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = mg_client_new(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, &error);
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) request = patient_request();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    GThread *thread = g_thread_new("cancel", cancel_when_told, cancellable);

    g_assert_null(mg_device_acquire(device, request, cancellable, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_thread_join(thread);

    /* When this is answered, the daemon has heard of the cancellation. */
    g_object_unref(find_device(client, NULL));
    pause_at("cancelled");
}

static void cancel_on_signal(MgClient *client, MgLease *lease, gpointer cancellable)
{
    g_cancellable_cancel(cancellable);
}

/* The lease has been granted when the call is cancelled. */
static void cancel_late(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) request = patient_request();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();

    g_signal_connect(client, "lease-added", G_CALLBACK(cancel_on_signal), cancellable);
    for (int i = 0; i < 2; i++) {
        mg_device_acquire_async(device, request, cancellable, keep_result, NULL);
        g_assert_null(mg_device_acquire_finish(device, take_result(), &error));
        g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
        g_clear_error(&error);
    }
    expect("lease-added Booth");
    expect("lease-ended Booth released");
    expect_nothing(client);
    pause_at("cancelled");
}

static void wait_for_lease(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = mg_client_new(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, &error);
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) request = patient_request();
    G_GNUC_UNUSED g_autoptr(MgLease) lease = mg_device_acquire(device, request, NULL, &error);

    g_assert_no_error(error);
    pause_at("granted");
}

static void time_out(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) request = patient_request();

    mg_request_set_wait_ms(request, 50);
    g_assert_null(mg_device_acquire(device, request, NULL, &error));
    assert_error(&error, MG_ERROR_CONFLICT, "Scanner");
    pause_at("timed out");
}

static void prompt(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) request = route_request("Sensor B", "RGB/YUV Capture", NULL);

    pause_at("register an agent");
    g_assert_null(mg_device_acquire(device, request, NULL, &error));
    assert_error(&error, MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED, "");
    g_object_set(client, "interactive", TRUE, NULL);
    g_assert_true(mg_client_get_interactive(client));
    g_assert_null(mg_device_acquire(device, request, NULL, &error));
    assert_error(&error, MG_ERROR_ACCESS_DENIED, "");

    mg_request_set_reason(request, "a photo");
    g_autoptr(MgLease) lease = mg_device_acquire(device, request, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(mg_lease_get_reason(lease), ==, "a photo");
    pause_at("granted");
}

const Scenario lease_scenarios[] = {
    {"lifetime", lifetime},
    {"captures", captures},
    {"others-leases", others_leases},
    {"events", events},
    {"cancel-blocking", cancel_blocking},
    {"cancel-late", cancel_late},
    {"wait-for-lease", wait_for_lease},
    {"time-out", time_out},
    {"prompt", prompt},
    {0},
};
