/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-dbus.h"

#include "arguments.h"
#include "graph-error.h"
#include "match.h"
#include "modes.h"
#include "safe-text.h"
#include "writer.h"

static const struct {
    const char *name;
    const char *type;
    gsize offset; /* of as many 32-bit numbers as the type has */
} keys[] = {
    {"width", "u", G_STRUCT_OFFSET(Wish, size.width)},
    {"height", "u", G_STRUCT_OFFSET(Wish, size.height)},
    {"pixel-format", "u", G_STRUCT_OFFSET(Wish, pixel_format)},
    {"bus-code", "u", G_STRUCT_OFFSET(Wish, bus_code)},
    {"interval", "(uu)", G_STRUCT_OFFSET(Wish, interval)},
    {"crop", "(iiuu)", G_STRUCT_OFFSET(Wish, crop)},
};

/* @seen has a bit for each row of the table. */
static gboolean read_key(sd_bus_message *message, Wish *wish, guint *seen, GError **error)
{
    g_autofree char *name = NULL;
    const char *type = "";
    gsize i = 0;

    if (!arguments_read_string(message, "A format's key", &name, error) ||
        !arguments_check_read(sd_bus_message_peek_type(message, NULL, &type), error))
        return FALSE;
    while (i < G_N_ELEMENTS(keys) && g_strcmp0(keys[i].name, name) != 0)
        i++;

    g_autofree char *quoted = text_quote(name);
    if (i == G_N_ELEMENTS(keys))
        return graph_fail(
            error, GRAPH_ERROR_INVALID_ARGS,
            "A format has no key %s; it has width, height, pixel-format, bus-code, interval, crop", quoted);
    if (!g_str_equal(type, keys[i].type))
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The format's %s has type %s, not %s", name,
                          keys[i].type, type);
    if (*seen & 1U << i)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The format's %s is given twice", name);
    *seen |= 1U << i;

    guint32 numbers[4] = {0};
    gsize count = strlen(type) > 1 ? strlen(type) - 2 : 1;
    int result =
        sd_bus_message_read(message, "v", keys[i].type, &numbers[0], &numbers[1], &numbers[2], &numbers[3]);
    memcpy(G_STRUCT_MEMBER_P(wish, keys[i].offset), numbers, count * sizeof(guint32));
    return arguments_check_read(result, error);
}

static gboolean check_wish(Wish *wish, GError **error)
{
    const struct v4l2_rect *crop = &wish->crop;

    if (!wish->size.width != !wish->size.height)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                          "A format needs both width and height, or neither");
    if (!wish->interval.numerator != !wish->interval.denominator)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "%u/%u is not an interval",
                          wish->interval.numerator, wish->interval.denominator);
    if ((crop->left || crop->top || crop->width || crop->height) &&
        ((guint32)crop->left > LONGEST_SIDE || (guint32)crop->top > LONGEST_SIDE ||
         !size_is_sane((Size){crop->width, crop->height})))
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "(%d,%d)/%ux%u is not a part of any picture",
                          crop->left, crop->top, crop->width, crop->height);

    /* As in V4L2, a size that is too large stands for the largest. */
    wish->size = (Size){MIN(wish->size.width, LONGEST_SIDE), MIN(wish->size.height, LONGEST_SIDE)};
    return TRUE;
}

gboolean format_dbus_read_wish(sd_bus_message *message, Wish *wish, GError **error)
{
    int result = sd_bus_message_enter_container(message, 'a', "{sv}");
    guint seen = 0;

    while (result >= 0 && (result = sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
        if (!read_key(message, wish, &seen, error))
            return FALSE;
        result = sd_bus_message_exit_container(message);
    }
    return arguments_check_read(result < 0 ? result : sd_bus_message_exit_container(message), error) &&
           check_wish(wish, error);
}

static void put_known(Writer *writer, const char *key, guint32 number)
{
    if (number)
        writer_put(writer, "{sv}", key, "u", number);
}

static void put_node(Writer *writer, const Graph *graph, const VideoFormat *video)
{
    const Entity *entity = graph_entity(graph, video->entity);
    const Interface *interface = entity ? entity_v4l2_interface(entity) : NULL;

    if (interface && *interface->path)
        writer_put(writer, "{sv}", "node", "s", interface->path);
    put_known(writer, "entity", video->entity);
    put_known(writer, "pixel-format", video->pixel_format);
    put_known(writer, "buffer-type", video->buffer_type);
    writer_put(writer, "{sv}{sv}{sv}{sv}{sv}", "field", "u", video->field, "colorspace", "u",
               video->colorspace, "xfer-func", "u", video->xfer_func, "ycbcr-enc", "u", video->ycbcr_enc,
               "quantization", "u", video->quantization);
    writer_begin_list(writer, "planes", "a(uu)");
    for (guint i = 0; i < MIN(video->n_planes, VIDEO_MAX_PLANES); i++)
        writer_put(writer, "(uu)", video->bytes_per_line[i], video->plane_size[i]);
    writer_end(writer, 3);
}

static void put_delivery(Writer *writer, const Graph *graph, const Delivery *delivery)
{
    const struct v4l2_rect *crop = &delivery->crop;

    put_known(writer, "width", delivery->video.width);
    put_known(writer, "height", delivery->video.height);
    put_known(writer, "bus-code", delivery->bus_code);
    if (delivery->interval.denominator)
        writer_put(writer, "{sv}", "interval", "(uu)", delivery->interval.numerator,
                   delivery->interval.denominator);
    if (crop->width)
        writer_put(writer, "{sv}", "crop", "(iiuu)", crop->left, crop->top, crop->width, crop->height);
    if (delivery->video.entity)
        put_node(writer, graph, &delivery->video);
}

int format_dbus_append_deliveries(sd_bus_message *message, const Graph *graph, const GArray *deliveries)
{
    Writer writer = {message};

    writer_begin(&writer, 'a', "{sv}");
    if (deliveries->len > 0) {
        put_delivery(&writer, graph, &g_array_index(deliveries, Delivery, 0));
        writer_begin_list(&writer, "routes", "aa{sv}");
        for (guint i = 0; i < deliveries->len; i++) {
            const Delivery *delivery = &g_array_index(deliveries, Delivery, i);
            writer_begin(&writer, 'a', "{sv}");
            put_known(&writer, "source", delivery->source);
            put_delivery(&writer, graph, delivery);
            writer_end(&writer, 1);
        }
        writer_end(&writer, 3);
    }
    writer_end(&writer, 1);
    return writer.result;
}

static void put_mode(Writer *writer, const char *sink, const Mode *mode)
{
    writer_begin(writer, 'a', "{sv}");
    writer_put(writer, "{sv}{sv}{sv}{sv}", "sink", "s", sink, "pixel-format", "u", mode->pixel_format,
               "width", "u", mode->size.width, "height", "u", mode->size.height);
    if (mode->intervals->len > 0) {
        writer_begin_list(writer, "intervals", "a(uu)");
        for (guint i = 0; i < mode->intervals->len; i++) {
            const struct v4l2_fract *interval = &g_array_index(mode->intervals, struct v4l2_fract, i);
            writer_put(writer, "(uu)", interval->numerator, interval->denominator);
        }
        writer_end(writer, 3);
    }
    writer_end(writer, 1);
}

static void put_modes(Writer *writer, const Graph *graph, const GArray *modes)
{
    g_autofree char *name = NULL;
    const Entity *named = NULL;

    writer_begin(writer, 'a', "a{sv}");
    for (guint i = 0; i < modes->len; i++) {
        const Mode *mode = &g_array_index(modes, Mode, i);
        const Entity *sink = graph_entity(graph, mode->sink);

        if (sink && sink != named) {
            g_free(name);
            name = match_name_for(graph, named = sink);
        }
        if (sink)
            put_mode(writer, name, mode);
    }
    writer_end(writer, 1);
}

int format_dbus_append_cameras(sd_bus_message *message, const Graph *graph, const GArray *cameras)
{
    Writer writer = {message};

    writer_begin(&writer, 'a', "(usaa{sv})");
    for (guint i = 0; i < cameras->len; i++) {
        const CameraModes *camera = &g_array_index(cameras, CameraModes, i);
        const Entity *entity = graph_entity(graph, camera->entity);

        if (!entity)
            continue;
        writer_begin(&writer, 'r', "usaa{sv}");
        writer_put(&writer, "us", entity->id, entity->name);
        put_modes(&writer, graph, camera->modes);
        writer_end(&writer, 1);
    }
    writer_end(&writer, 1);
    return writer.result;
}
