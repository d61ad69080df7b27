/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "check-words.h"

#include <glib/gi18n.h>

#include "codes.h"
#include "format-name.h"
#include "format-text.h"
#include "link-syntax.h"
#include "safe-text.h"
#include "setting-write.h"
#include "value-name.h"

typedef struct {
    const Graph *graph;
    const Finding *finding;
    char *selector; /* " -d DEVICE", or empty */
    char *pad;      /* the finding's, for people */
    Words words;
} Telling;

/* Names come from drivers and files, and people paste these commands into a shell. */
static char *shell_word(const char *text)
{
    g_autofree char *printable = text_escape(text);

    if (*printable && !printable[strspn(printable, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/:._,=-")])
        return g_steal_pointer(&printable);
    return g_shell_quote(printable);
}

static char *pad_describe(const Pad *pad)
{
    g_autofree char *name = text_quote(pad->entity->name);

    return g_strdup_printf("%s:%u", name, pad->index);
}

/* Its name if that can be typed back, and else its id. */
static char *name_in_command(const Graph *graph, const Entity *entity)
{
    g_autofree char *printable = text_escape(entity->name);

    if (!g_str_equal(printable, entity->name) || strpbrk(entity->name, "\"\\") || !*entity->name)
        return g_strdup_printf("%u", entity->id);
    return match_name_for(graph, entity);
}

static void mend_with(Telling *telling, const char *option, const Entity *entity, Setting setting)
{
    g_autofree char *name = name_in_command(telling->graph, entity);

    setting.entity = name;

    g_autofree char *text = setting_write(&setting);
    g_autofree char *word = shell_word(text);

    *(telling->words.command ? &telling->words.alternative : &telling->words.command) =
        g_strdup_printf("mediagraphctl media-ctl%s %s %s", telling->selector, option, word);
}

static void mend_link(Telling *telling, const Link *link, gboolean enable)
{
    g_autofree char *ends = link_syntax_write(telling->graph, link);
    g_autofree char *text = g_strdup_printf("%s [%d]", ends, enable);
    g_autofree char *word = shell_word(text);

    telling->words.command = g_strdup_printf("mediagraphctl link%s %s", telling->selector, word);
}

static char *node_word(const Entity *entity)
{
    const Interface *interface = entity_v4l2_interface(entity);

    return interface && *interface->path ? shell_word(interface->path) : g_strdup("NODE");
}

static void tell_no_sensor(Telling *telling)
{
    telling->words.message = g_strdup_printf(
        _("No sensor is bound: no link at all leads to %s. Its driver is missing, or failed to probe it."),
        telling->pad);
    telling->words.command = g_strdup("journalctl -k -b -g 'probe|chip.?id|sensor'");
}

static const PadTimings *timings_of(const Telling *telling)
{
    const Pad *pad = telling->finding->pad;

    return formats_timings(telling->graph->formats, pad->entity_id, pad->index);
}

static void tell_no_signal(Telling *telling)
{
    const PadTimings *timings = timings_of(telling);
    g_autofree char *node = node_word(telling->finding->pad->entity);
    Words *words = &telling->words;

    words->found = g_strdup(value_name(VALUES_DV_QUERY, (guint32)timings->query_error));
    words->message =
        g_strdup_printf(_("%s detects no signal (%s). Check the cable; most senders also wait for an EDID."),
                        telling->pad, words->found);
    words->command = g_strdup_printf("v4l2-ctl -d %s --set-edid type=hdmi", node);
}

static void tell_timings(Telling *telling)
{
    const Pad *pad = telling->finding->pad;
    Words *words = &telling->words;

    words->found = format_text_timings(&timings_of(telling)->current);
    words->expected = format_text_timings(&timings_of(telling)->detected);
    words->message = g_strdup_printf(_("The timings are not applied: %s detects %s, but is set to %s."),
                                     telling->pad, words->expected, words->found);
    mend_with(telling, "--set-dv", pad->entity, (Setting){SETTING_TIMINGS, .value.pad = pad->index});
}

static void tell_no_pipeline(Telling *telling)
{
    g_autofree char *name = name_in_command(telling->graph, telling->finding->pad->entity);
    g_autofree char *word = shell_word(name);

    telling->words.message =
        g_strdup_printf(_("No enabled links lead from %s to a capture node."), telling->pad);
    telling->words.command = g_strdup_printf("mediagraphctl link%s \"$(mediagraphctl route%s -- %s)\"",
                                             telling->selector, telling->selector, word);
}

static void tell_two_feeds(Telling *telling)
{
    const Link *first = telling->finding->other, *second = telling->finding->link;
    const Link *spare =
        !link_is_mutable(second) || (entity_is_io(first->source) && link_is_mutable(first)) ? first : second;
    Words *words = &telling->words;

    words->found = pad_describe(spare->source_pad);
    words->expected = pad_describe((spare == first ? second : first)->source_pad);
    words->message = g_strdup_printf(_("%s has two feeds, %s and %s, but can take only one."), telling->pad,
                                     words->expected, words->found);
    if (link_is_mutable(spare))
        mend_link(telling, spare, FALSE);
}

static void tell_dead_link(Telling *telling)
{
    telling->words.message =
        g_strdup_printf(_("The hardware carries nothing along %s."), telling->words.place);
    if (link_is_mutable(telling->finding->link))
        mend_link(telling, telling->finding->link, FALSE);
}

static void tell_unconnected(Telling *telling)
{
    telling->words.message =
        telling->finding->kind == FINDING_UNFED
            ? g_strdup_printf(_("Nothing feeds %s: none of its links is enabled."), telling->pad)
            : g_strdup_printf(_("%s must be connected, but none of its links is enabled."), telling->pad);
    if (telling->finding->link)
        mend_link(telling, telling->finding->link, TRUE);
}

static gboolean is_wired(const Entity *entity, const Pad *pad, guint32 stream)
{
    WIRES_FOREACH(wire, entity->wires)
        if (wire_is_active(wire) && wire_touches_stream(wire, entity->id, pad->index, stream))
            return TRUE;
    return FALSE;
}

/* Finds a stream that arrives at @entity and goes nowhere. */
static gboolean find_spare_input(const Graph *graph, const Entity *entity, Wire *wire)
{
    ENTITY_FOREACH_LINK(link, entity) {
        guint64 streams =
            link_is_data(link) && link_is_enabled(link) && link->sink == entity && !entity_is_io(link->source)
                ? check_pad_streams(graph, link->source_pad)
                : 0;
        for (guint32 stream = 0; streams; stream++, streams >>= 1) {
            if ((streams & 1) && !is_wired(entity, link->sink_pad, stream)) {
                wire->sink_pad = link->sink_pad->index;
                wire->sink_stream = stream;
                return TRUE;
            }
        }
    }
    return FALSE;
}

/* The active wires of @pad's entity, less any on that @stream of it. */
static GArray *wires_without(const Pad *pad, guint32 stream)
{
    GArray *wires = wires_new();

    WIRES_FOREACH(wire, pad->entity->wires)
        if (!wire_touches_stream(wire, pad->entity_id, pad->index, stream))
            wires_add(wires, wire);
    return wires;
}

/* Gives the stream a source if one is to spare, and else takes away what asks for it. */
static void mend_wire(Telling *telling, const Link *link, guint32 stream)
{
    Wire wire = {link->source->id, .source_pad = link->source_pad->index, .source_stream = stream,
                 .flags = WIRE_ACTIVE};
    g_autoptr(GArray) before = wires_without(link->source_pad, stream);
    g_autoptr(GArray) after = wires_without(link->sink_pad, stream);

    if (link->source->wiring == WIRING_TABLE && find_spare_input(telling->graph, link->source, &wire)) {
        wires_add(before, &wire);
        mend_with(telling, "-R", link->source, (Setting){SETTING_TABLE, .wires = before});
    } else if (link->sink->wiring == WIRING_TABLE && after->len > 0) {
        mend_with(telling, "-R", link->sink, (Setting){SETTING_TABLE, .wires = after});
    } else if (link_is_mutable(link)) {
        mend_link(telling, link, FALSE);
    }
}

static void tell_no_wire(Telling *telling)
{
    const Link *link = telling->finding->link;
    guint64 streams = check_pad_streams(telling->graph, link->source_pad);
    g_autofree char *sink = pad_describe(link->sink_pad);
    GString *sent = g_string_new(NULL);
    Words *words = &telling->words;

    for (guint32 stream = 0; streams; stream++, streams >>= 1)
        if (streams & 1)
            g_string_append_printf(sent, "%s%u", sent->len ? "," : "", stream);
    words->found = g_string_free(sent, FALSE);
    words->expected = g_strdup_printf("%u", telling->finding->stream);

    g_autofree char *cause = *words->found
                                 ? g_strdup_printf(_("%s expects stream %s, but %s sends only stream %s."),
                                                   sink, words->expected, telling->pad, words->found)
                                 : g_strdup_printf(_("%s expects stream %s, but no wire leads to %s."), sink,
                                                   words->expected, telling->pad);
    words->message =
        g_strjoin(" ", cause,
                  link->source->wiring == WIRING_PROBE
                      ? _("Its routing table cannot be changed, since the kernel's streams API is off.")
                      : NULL,
                  NULL);
    mend_wire(telling, link, telling->finding->stream);
}

/* A pad may never have been set, or have a code that the dump could not name. */
static gboolean can_be_copied(const BusFormat *format)
{
    return format->code && format->width;
}

static void mend_format(Telling *telling, const Pad *pad, guint32 stream, const BusFormat *format)
{
    if (can_be_copied(format))
        mend_with(
            telling, "-V", pad->entity,
            (Setting){SETTING_FORMAT, .value = {.pad = pad->index, .stream = stream, .format = *format}});
}

/* Whether @entity makes colour of the Bayer data that it has @taken, and is @sent something else. */
static gboolean needs_bayer(const Graph *graph, const Entity *entity, const BusFormat *sent,
                            const BusFormat *taken)
{
    if (bus_code_encoding(taken->code) != ENCODING_BAYER || bus_code_encoding(sent->code) == ENCODING_BAYER)
        return FALSE;
    ENTITY_FOREACH_LINK(link, entity) {
        const PadFormat *made = link_is_data(link) && link->source == entity
                                    ? formats_pad(graph->formats, entity->id, link->source_pad->index, 0)
                                    : NULL;
        if (made && made->format.code > MEDIA_BUS_FMT_FIXED && !bus_code_is_metadata(made->format.code) &&
            bus_code_encoding(made->format.code) == ENCODING_COLOUR)
            return TRUE;
    }
    return FALSE;
}

static void tell_link(Telling *telling)
{
    const Link *link = telling->finding->link;
    guint32 stream = telling->finding->stream;
    g_autofree char *source = pad_describe(link->source_pad);
    PadFormat sent = *formats_pad(telling->graph->formats, link->source->id, link->source_pad->index, stream);
    PadFormat taken = *formats_pad(telling->graph->formats, link->sink->id, link->sink_pad->index, stream);
    Words *words = &telling->words;

    format_text_ends(telling->graph->formats, link, stream, &words->expected, &words->found);
    words->message = g_strdup_printf(_("The ends of a link disagree: %s sends %s, but %s expects %s."),
                                     source, words->expected, telling->pad, words->found);

    /* Of two ends, only a camera's is free to follow the other. */
    gboolean is_camera = TRUE;
    for (guint i = 0; i < link->source->n_pads; i++)
        is_camera &= !(link->source->pads[i]->flags & MEDIA_PAD_FL_SINK);

    gboolean camera_first = is_camera && needs_bayer(telling->graph, link->sink, &sent.format, &taken.format);
    if (camera_first || !can_be_copied(&sent.format))
        mend_format(telling, link->source_pad, stream, &taken.format);
    mend_format(telling, link->sink_pad, stream, &sent.format);
    if (is_camera && !camera_first && can_be_copied(&sent.format))
        mend_format(telling, link->source_pad, stream, &taken.format);
}

static void append_setting(GString *text, const char *key, ValueSet set, guint32 now, guint32 wanted)
{
    if (now != wanted && value_name(set, wanted))
        g_string_append_printf(text, ",%s=%s", key, value_name(set, wanted));
}

static void tell_node(Telling *telling)
{
    const Link *link = telling->finding->link;
    const VideoFormat *now = formats_video(telling->graph->formats, link->sink->id);
    VideoFormat fitting = check_fit_node(telling->graph, link);
    g_autofree char *source = pad_describe(link->source_pad), *name = text_quote(link->sink->name);
    g_autofree char *node = node_word(link->sink),
                    *pixel_format = pixel_format_to_string(fitting.pixel_format);
    g_autoptr(GString) text = g_string_new(NULL);
    Words *words = &telling->words;

    format_text_ends(telling->graph->formats, link, 0, &words->expected, &words->found);
    if (!fitting.pixel_format) {
        words->message = g_strdup_printf(_("%s sends %s, for which the video node %s has no pixel format."),
                                         source, words->expected, name);
        words->command = g_strdup_printf("mediagraphctl cameras%s", telling->selector);
        return;
    }
    words->message =
        g_strdup_printf(_("A video node does not match its pad: %s sends %s, but %s is set to %s."), source,
                        words->expected, name, words->found);

    /* The pad has never been set, and it is not the node that needs mending. */
    if (!fitting.width || !fitting.height)
        return;

    /* v4l2-ctl takes only codes of four characters. */
    g_string_printf(text, "width=%u,height=%u,pixelformat=%-4s", fitting.width, fitting.height, pixel_format);
    append_setting(text, "field", VALUES_FIELD, now->field, fitting.field);
    append_setting(text, "colorspace", VALUES_COLORSPACE, now->colorspace, fitting.colorspace);
    append_setting(text, "xfer", VALUES_XFER, now->xfer_func, fitting.xfer_func);
    append_setting(text, "ycbcr", VALUES_YCBCR, now->ycbcr_enc, fitting.ycbcr_enc);
    append_setting(text, "quantization", VALUES_QUANTIZATION, now->quantization, fitting.quantization);

    g_autofree char *word = shell_word(text->str);
    words->command = g_strdup_printf("v4l2-ctl -d %s --set-fmt-video %s", node, word);
}

static const struct {
    const char *name;
    void (*tell)(Telling *telling);
    gboolean is_of_link;
} kinds[] = {
    [FINDING_NO_SENSOR] = {"no-sensor", tell_no_sensor},
    [FINDING_NO_SIGNAL] = {"no-signal", tell_no_signal},
    [FINDING_TIMINGS] = {"timings", tell_timings},
    [FINDING_NO_PIPELINE] = {"no-pipeline", tell_no_pipeline},
    [FINDING_TWO_FEEDS] = {"two-feeds", tell_two_feeds},
    [FINDING_DEAD_LINK] = {"dead-link", tell_dead_link, TRUE},
    [FINDING_UNCONNECTED] = {"must-connect", tell_unconnected},
    [FINDING_UNFED] = {"unfed", tell_unconnected},
    [FINDING_NO_WIRE] = {"no-wire", tell_no_wire, TRUE},
    [FINDING_LINK] = {"link-format", tell_link, TRUE},
    [FINDING_NODE] = {"node-format", tell_node, TRUE},
};

Words check_words_for(const Graph *graph, const char *device, const Finding *finding)
{
    g_autofree char *word = device ? shell_word(device) : NULL;
    g_autofree char *selector = g_strconcat(word ? " -d " : "", word, NULL),
                    *pad = pad_describe(finding->pad);
    Telling telling = {graph, finding, selector, pad, {kinds[finding->kind].name}};

    telling.words.place = kinds[finding->kind].is_of_link ? link_describe(finding->link) : g_strdup(pad);
    kinds[finding->kind].tell(&telling);
    return telling.words;
}

void check_words_clear(Words *words)
{
    g_free(words->place);
    g_free(words->message);
    g_free(words->found);
    g_free(words->expected);
    g_free(words->command);
    g_free(words->alternative);
}
