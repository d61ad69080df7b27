/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An app that uses GStreamer alone, driven by harness/gstreamer.py. It obeys a command on each line of its
 * input, and prints what happens, with tabs between the fields.
 *
 *     launch TEXT     makes a pipeline, with elements named source and sink, and perhaps filter
 *     state NAME      sets its state, and prints the result
 *     filter CAPS     changes the capsfilter
 *     frames N        describes the next N frames
 *     keep N          keeps the next N frames; with 0, reads and drops those that it has kept
 *     strides         makes the sink say that it reads strides
 *     eos, caps, latency
 *     monitor, probe  lists the devices, and follows them or does not
 */
#include <gst/allocators/allocators.h>
#include <gst/video/video.h>
#include <stdio.h>

static GstElement *pipeline;
static GstDeviceMonitor *monitor;
static GAsyncQueue *kept;
static int to_describe, to_keep, reads_strides;

static gboolean take_one(int *count)
{
    return g_atomic_int_get(count) > 0 && g_atomic_int_add(count, -1) > 0;
}

static void describe_frame(GstPad *pad, GstBuffer *buffer)
{
    const GstVideoMeta *meta = gst_buffer_get_video_meta(buffer);
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    g_autofree char *text = gst_caps_to_string(caps);

    g_print("frame\t%" G_GINT64_FORMAT "\t%" G_GINT64_FORMAT "\t%" G_GINT64_FORMAT "\t%zu\t%u\t%d\t%d\t%s\n",
            (gint64)GST_BUFFER_PTS(buffer), (gint64)gst_element_get_current_running_time(pipeline),
            (gint64)GST_BUFFER_DURATION(buffer), gst_buffer_get_size(buffer), gst_buffer_n_memory(buffer),
            gst_is_dmabuf_memory(gst_buffer_peek_memory(buffer, 0)), meta ? meta->stride[0] : 0, text);
}

static GstPadProbeReturn on_frame(GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
    /* A copy shares the memory but not the buffer, as happens all over a real pipeline. */
    if (take_one(&to_keep))
        g_async_queue_push(kept, gst_buffer_copy(info->data));
    if (take_one(&to_describe))
        describe_frame(pad, info->data);
    return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn on_query(GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
    if (GST_QUERY_TYPE(info->data) != GST_QUERY_ALLOCATION || !g_atomic_int_get(&reads_strides))
        return GST_PAD_PROBE_OK;
    gst_query_add_allocation_meta(info->data, GST_VIDEO_META_API_TYPE, NULL);
    return GST_PAD_PROBE_HANDLED;
}

static void describe_device(const char *event, GstDevice *device)
{
    g_autofree char *name = gst_device_get_display_name(device), *class = gst_device_get_device_class(device);
    g_autoptr(GstCaps) caps = gst_device_get_caps(device);
    g_autoptr(GstElement) element = gst_object_ref_sink(gst_device_create_element(device, NULL));
    g_autofree char *text = gst_caps_to_string(caps), *owner = NULL, *camera = NULL;

    g_object_get(element, "device", &owner, "camera", &camera, NULL);
    g_print("%s\t%s\t%s\t%s\t%s\t%s\n", event, name, class, owner, camera, text);
}

static GstBusSyncReply on_message(GstBus *bus, GstMessage *message, gpointer unused)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GstDevice) device = NULL;
    g_autofree char *text = NULL;

    switch (GST_MESSAGE_TYPE(message)) {
    case GST_MESSAGE_ERROR:
        gst_message_parse_error(message, &error, NULL);
        g_print("error\t%s\t%d\t%s\n", g_quark_to_string(error->domain), error->code, error->message);
        break;
    case GST_MESSAGE_ELEMENT:
        g_print("element\t%s\n", text = gst_structure_to_string(gst_message_get_structure(message)));
        break;
    case GST_MESSAGE_EOS:
        g_print("eos\n");
        break;
    case GST_MESSAGE_DEVICE_ADDED:
        gst_message_parse_device_added(message, &device);
        describe_device("added", device);
        break;
    case GST_MESSAGE_DEVICE_CHANGED:
        gst_message_parse_device_changed(message, &device, NULL);
        describe_device("changed", device);
        break;
    case GST_MESSAGE_DEVICE_REMOVED:
        gst_message_parse_device_removed(message, &device);
        describe_device("removed", device);
        break;
    default:
        break;
    }
    gst_message_unref(message);
    return GST_BUS_DROP;
}

static void listen_to(GstBus *bus)
{
    gst_bus_set_sync_handler(bus, on_message, NULL, NULL);
    gst_object_unref(bus);
}

static GstPad *pad_of(const char *name, const char *pad)
{
    g_autoptr(GstElement) element = gst_bin_get_by_name(GST_BIN(pipeline), name);

    return gst_element_get_static_pad(element, pad);
}

static void stop(void)
{
    if (pipeline)
        gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_clear_object(&pipeline);
}

static void launch(const char *text)
{
    g_autoptr(GError) error = NULL;

    stop();
    pipeline = gst_object_ref_sink(gst_parse_launch(text, &error));
    g_assert_no_error(error);
    listen_to(gst_element_get_bus(pipeline));

    g_autoptr(GstPad) pad = pad_of("sink", "sink");
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, on_frame, NULL, NULL);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, on_query, NULL, NULL);
}

static void set_state(const char *name)
{
    GstState state = GST_STATE_NULL;

    while (state < GST_STATE_PLAYING && !g_str_equal(gst_element_state_get_name(state), name))
        state++;
    g_print("state\t%s\n", gst_element_state_change_return_get_name(gst_element_set_state(pipeline, state)));
}

static void set_filter(const char *text)
{
    g_autoptr(GstElement) filter = gst_bin_get_by_name(GST_BIN(pipeline), "filter");

    gst_util_set_object_arg(G_OBJECT(filter), "caps", text);
}

static void describe(const char *count)
{
    g_atomic_int_set(&to_describe, (int)g_ascii_strtoll(count, NULL, 10));
}

static void keep(const char *count)
{
    g_atomic_int_set(&to_keep, (int)g_ascii_strtoll(count, NULL, 10));
    if (!g_str_equal(count, "0"))
        return;

    g_autoptr(GHashTable) distinct = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) buffers = g_ptr_array_new_with_free_func((GDestroyNotify)gst_buffer_unref);
    for (GstBuffer *buffer; (buffer = g_async_queue_try_pop(kept));) {
        guint8 last;

        g_ptr_array_add(buffers, buffer);
        if (gst_buffer_extract(buffer, gst_buffer_get_size(buffer) - 1, &last, 1) == 1)
            g_hash_table_add(distinct, gst_buffer_peek_memory(buffer, 0));
    }
    g_print("dropped\t%u\n", g_hash_table_size(distinct));
}

static void read_strides(const char *unused)
{
    g_atomic_int_set(&reads_strides, TRUE);
}

static void send_eos(const char *unused)
{
    gst_element_send_event(pipeline, gst_event_new_eos());
}

static void print_caps(const char *unused)
{
    g_autoptr(GstPad) pad = pad_of("source", "src");
    g_autoptr(GstCaps) caps = gst_pad_query_caps(pad, NULL);
    g_autofree char *text = gst_caps_to_string(caps);

    g_print("caps\t%s\n", text);
}

static void print_latency(const char *unused)
{
    g_autoptr(GstPad) pad = pad_of("source", "src");
    g_autoptr(GstQuery) query = gst_query_new_latency();
    GstClockTime least, most;
    gboolean live;

    gst_pad_query(pad, query);
    gst_query_parse_latency(query, &live, &least, &most);
    g_print("latency\t%d\t%" G_GINT64_FORMAT "\t%" G_GINT64_FORMAT "\n", live, (gint64)least, (gint64)most);
}

static void start_monitor(const char *unused)
{
    monitor = gst_device_monitor_new();
    gst_device_monitor_add_filter(monitor, "Video/Source", NULL);
    listen_to(gst_device_monitor_get_bus(monitor));
    g_print("monitor\t%d\n", gst_device_monitor_start(monitor));
}

static void probe(const char *unused)
{
    g_autoptr(GstDeviceProvider) provider =
        gst_device_provider_factory_get_by_name("mediagraphdeviceprovider");
    GList *devices = gst_device_provider_get_devices(provider);

    for (const GList *item = devices; item; item = item->next)
        describe_device("found", item->data);
    g_print("probed\t%u\n", g_list_length(devices));
    g_list_free_full(devices, gst_object_unref);
}

static const struct {
    const char *name;
    void (*run)(const char *argument);
} commands[] = {
    {"launch", launch}, {"state", set_state},       {"filter", set_filter},     {"frames", describe},
    {"keep", keep},     {"strides", read_strides},  {"eos", send_eos},          {"caps", print_caps},
    {"probe", probe},   {"latency", print_latency}, {"monitor", start_monitor},
};

int main(void)
{
    char line[1024];

    gst_init(NULL, NULL);
    kept = g_async_queue_new_full((GDestroyNotify)gst_buffer_unref);
    while (fgets(line, sizeof(line), stdin)) {
        g_auto(GStrv) words = g_strsplit(g_strchomp(line), " ", 2);

        for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
            if (g_strcmp0(words[0], commands[i].name) == 0)
                commands[i].run(words[1]);
    }
    stop();
    if (monitor)
        gst_device_monitor_stop(monitor);
    gst_clear_object(&monitor);
    g_async_queue_unref(kept);
    gst_deinit();
    return 0;
}
