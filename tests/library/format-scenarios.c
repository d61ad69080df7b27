/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Formats and wires, in the simulator. */
#include "scenario.h"

#include <linux/videodev2.h>

/* Prints a Python literal, with the daemon's names. */
static void print_format(MgFormat *format)
{
    guint32 numerator, denominator, width, height;
    gint32 left, top;

    g_print("{'width': %u, 'height': %u, 'pixel-format': %u, 'bus-code': %u, 'buffer-type': %u, 'field': %u, "
            "'colorspace': %u, 'xfer-func': %u, 'ycbcr-enc': %u, 'quantization': %u, 'entity': %u, "
            "'node': '%s', 'planes': [",
            mg_format_get_width(format), mg_format_get_height(format), mg_format_get_pixel_format(format),
            mg_format_get_bus_code(format), mg_format_get_buffer_type(format), mg_format_get_field(format),
            mg_format_get_colorspace(format), mg_format_get_xfer_func(format),
            mg_format_get_ycbcr_enc(format), mg_format_get_quantization(format),
            mg_format_get_entity_id(format), mg_format_get_device_node(format));
    for (guint i = 0; i < mg_format_get_n_planes(format); i++)
        g_print("(%u, %u),", mg_format_get_bytes_per_line(format, i), mg_format_get_plane_size(format, i));
    g_print("], ");
    if (mg_format_get_source_id(format))
        g_print("'source': %u, ", mg_format_get_source_id(format));
    if (mg_format_get_interval(format, &numerator, &denominator))
        g_print("'interval': (%u, %u), ", numerator, denominator);
    if (mg_format_get_crop(format, &left, &top, &width, &height))
        g_print("'crop': (%d, %d, %u, %u), ", left, top, width, height);

    g_autoptr(GPtrArray) routes = mg_format_list_routes(format);
    for (guint i = 0; i < routes->len; i++) {
        g_print("%s", i == 0 ? "'routes': [" : "");
        print_format(routes->pdata[i]);
        g_print("%s", i + 1 == routes->len ? "]" : ",");
    }
    g_print("}");
}

static void pause_at_format(MgLease *lease)
{
    g_autoptr(MgFormat) format = mg_lease_get_format(lease);

    print_format(format);
    pause_at("");
}

static void configure(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgRequest) request = route_request("cam1", NULL, "Booth");

    mg_request_add_route(request, "cam0", NULL);
    mg_request_set_format(request, 1280, 720, 0, V4L2_PIX_FMT_UYVY);
    g_autoptr(MgLease) lease = mg_device_acquire(device, request, NULL, &error);
    g_assert_no_error(error);
    pause_at_format(lease);

    /* The signal that tells of the grant is still queued, with the old format in it. */
    mg_format_unref(mg_lease_set_format(lease, 640, 480, 0, 0, NULL, &error));
    expect("lease-added Booth");
    g_assert_null(mg_lease_set_format(lease, 0, 0, mg_bus_code_from_string("Y12_1X12"), 0, NULL, &error));
    assert_error(&error, MG_ERROR_FORMAT_MISMATCH, "Y12_1X12");
    g_assert_null(mg_lease_set_format(lease, 640, 0, 0, 0, NULL, &error));
    assert_error(&error, MG_ERROR_INVALID_ARGS, "height");
    pause_at_format(lease);

    mg_request_set_replaces(request, lease);
    mg_request_unset_format(request);
    g_autoptr(MgLease) plain = mg_device_acquire(device, request, NULL, &error);
    g_assert_no_error(error);
    g_assert_null(mg_lease_get_format(plain));
}

static void no_signal(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);
    g_autoptr(MgLease) lease = acquire_route(device, "hdmi", NULL, NULL);

    mg_lease_configure_async(lease, NULL, NULL, keep_result, NULL);
    g_assert_null(mg_lease_configure_finish(lease, take_result(), &error));
    assert_error(&error, MG_ERROR_NO_SIGNAL, "hdmi");
}

static void check_capture(MgDevice *device, MgRequest *request, const char *expected)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgLease) lease = mg_device_acquire(device, request, NULL, &error);

    g_assert_no_error(error);
    g_autoptr(MgEntity) capture = mg_lease_find_capture(lease, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(mg_entity_get_name(capture), ==, expected);
    g_assert_true(mg_lease_release(lease, NULL, NULL));
    g_object_unref(request);
}

/* Nothing is configured, so the library has only the routes and the wires to go by. */
static void wired_captures(void)
{
    static const char *const ends[][2] = {{"cam0", "cap0"}, {"cam1", "cap1"}};
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, NULL);

    for (guint i = 0; i < G_N_ELEMENTS(ends); i++) {
        MgRequest *both = route_request(ends[i][0], NULL, NULL), *link = mg_request_new();

        mg_request_add_route(both, ends[1 - i][0], NULL);
        mg_request_add_link(link, ends[i][0], 0, "[xd]*", i, TRUE);
        check_capture(device, route_request(ends[i][0], NULL, NULL), ends[i][1]);
        check_capture(device, both, ends[i][1]);
        check_capture(device, link, ends[i][1]);
    }
}

const Scenario format_scenarios[] = {
    {"configure", configure},
    {"no-signal", no_signal},
    {"wired-captures", wired_captures},
    {0},
};
