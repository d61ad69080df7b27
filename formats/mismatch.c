/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mismatch.h"

#include "codes.h"
#include "format-name.h"
#include "safe-text.h"
#include "value-name.h"

#define MOST_NAMED 8

void mismatch_clear(Mismatch *mismatch)
{
    g_free(mismatch->message);
    *mismatch = (Mismatch){0};
}

/* Most cases lose, so their text is made only once this has said that they win. */
static gboolean wins(Mismatch *mismatch, const Port *port, Size sent, Size needed)
{
    guint rank = port->depth * 4 + (needed.width > 0) * 2 + port->is_capture;

    if (size_is_sane(sent) && size_is_sane(needed))
        mismatch->resize = (Resize){sent, needed};
    if (mismatch->message && rank <= mismatch->rank)
        return FALSE;
    g_clear_pointer(&mismatch->message, g_free);
    mismatch->rank = rank;
    return TRUE;
}

/* As media-ctl writes it. */
static char *describe_format(const BusFormat *format, gboolean with_field)
{
    g_autofree char *code = bus_code_to_string(format->code);
    const char *field = with_field ? value_name(VALUES_FIELD, format->field) : NULL;

    return g_strdup_printf("%s/%ux%u%s%s", code, format->width, format->height, field ? " field:" : "",
                           field ?: "");
}

char *video_format_describe(const VideoFormat *format)
{
    g_autofree char *name = pixel_format_to_string(format->pixel_format);

    return g_strdup_printf("%s/%ux%u", name, format->width, format->height);
}

static char *describe_link(const Port *sink, const char *sent, const char *needed)
{
    g_autofree char *name = link_describe(pad_link_to(port_feeder(sink)->pad, sink->pad));
    g_autofree char *stream = sink->stream ? g_strdup_printf(" on stream %u", sink->stream) : g_strdup("");

    return g_strdup_printf(
        "The ends of the link %s cannot agree%s: the source sends %s, but the sink needs %s", name, stream,
        sent, needed);
}

gboolean mismatch_at_pad(Mismatch *mismatch, const Port *sink, const BusFormat *sent, const BusFormat *needed)
{
    gboolean fields_clash = sent->field != needed->field && needed->field != V4L2_FIELD_NONE;
    gboolean only_size = sent->code == needed->code && !fields_clash;

    if (wins(mismatch, sink, size_of(sent), only_size ? size_of(needed) : (Size){0})) {
        g_autofree char *source = describe_format(sent, fields_clash);
        g_autofree char *own = describe_format(needed, fields_clash);
        mismatch->message = describe_link(sink, source, own);
    }
    return FALSE;
}

gboolean mismatch_at_video(Mismatch *mismatch, const Port *node, const BusFormat *sent,
                           const VideoFormat *needed)
{
    if (!wins(mismatch, node, size_of(sent),
              needed->n_planes > 0 ? (Size){needed->width, needed->height} : (Size){0}))
        return FALSE;

    g_autofree char *own = video_format_describe(needed);
    g_autofree char *source = describe_format(sent, FALSE);
    g_autofree char *name = text_quote(port_entity(node)->name);
    mismatch->message = node->from->len > 0 && sent->code
                            ? describe_link(node, source, own)
                            : g_strdup_printf("%s does not support the format %s", name, own);
    return FALSE;
}

gboolean mismatch_at_source(Mismatch *mismatch, const Port *source, guint32 wanted, const GArray *offered)
{
    if (!wins(mismatch, source, (Size){0}, (Size){0}))
        return FALSE;

    g_autofree char *name = text_quote(port_entity(source)->name);
    g_autofree char *code = bus_code_to_string(wanted);
    GString *text = g_string_new("");

    g_string_printf(text, "%s:%u cannot send %s; it offers ", name, source->pad->index, code);
    for (guint i = 0; i < MIN(offered->len, MOST_NAMED); i++) {
        g_autofree char *other = bus_code_to_string(codes_at(offered, i));
        g_string_append_printf(text, "%s%s", i ? ", " : "", other);
    }
    if (offered->len > MOST_NAMED)
        g_string_append(text, ", ...");
    mismatch->message = g_string_free(text, FALSE);
    return FALSE;
}

gboolean mismatch_at(Mismatch *mismatch, const Port *port, const char *text, ...)
{
    va_list arguments;

    if (!wins(mismatch, port, (Size){0}, (Size){0}))
        return FALSE;
    va_start(arguments, text);

    g_autofree char *rest = g_strdup_vprintf(text, arguments);
    g_autofree char *name = text_quote(port_entity(port)->name);
    va_end(arguments);
    mismatch->message = g_strconcat(name, " ", rest, NULL);
    return FALSE;
}
