/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "check-words.h"
#include "format-text.h"
#include "match.h"
#include "safe-text.h"
#include "subject.h"
#include "verbs.h"

/* How commands name the device. A file does not say which node it was read from. */
static const char *name_device(const Subject *subject)
{
    const char *bus = subject->graph->info.bus_info;

    return subject->device ? mg_device_get_device_node(subject->device) : *bus ? bus : NULL;
}

static gboolean is_sound(const Verdict *verdict, const Entity *node)
{
    for (guint i = 0; i < verdict->findings->len; i++)
        if (g_ptr_array_find(g_array_index(verdict->findings, Finding, i).nodes, node, NULL))
            return FALSE;
    return TRUE;
}

static const char *path_of(const Entity *node)
{
    const Interface *interface = entity_v4l2_interface(node);

    return interface ? interface->path : "";
}

static char *describe_node(const Entity *node)
{
    g_autofree char *name = text_quote(node->name);

    return *path_of(node) ? g_strdup_printf("%s (%s)", name, path_of(node)) : g_steal_pointer(&name);
}

static void print_finding(const Subject *subject, const Finding *finding)
{
    g_auto(Words) words = check_words_for(subject->graph, name_device(subject), finding);

    output_print(STYLE_FAULT, "%s", words.place);
    if (finding->stream > 0)
        output_print(STYLE_FAULT, _(", stream %u"), finding->stream);
    output_end_line();
    output_print(STYLE_PLAIN, "  %s", words.message);
    output_end_line();
    if (words.command) {
        output_print(STYLE_STRONG, "  $ %s", words.command);
        output_end_line();
    }
    if (words.alternative) {
        output_print(STYLE_FAINT, "  %s", _("or, if the driver will not have that:"));
        output_end_line();
        output_print(STYLE_STRONG, "  $ %s", words.alternative);
        output_end_line();
    }
    output_end_line();
}

static void print_node(const Graph *graph, const Verdict *verdict, const Entity *node)
{
    const VideoFormat *video = formats_video(graph->formats, node->id);
    const PadFormat *sent = check_find_feed(graph->formats, node);
    g_autofree char *name = describe_node(node);
    g_autofree char *format = video  ? format_text_video(video, FALSE)
                              : sent ? format_text_bus(&sent->format, FALSE)
                                     : NULL;

    if (!is_sound(verdict, node))
        output_print(STYLE_PLAIN, _("%s: not ready"), name);
    else if (video)
        output_print(STYLE_ENABLED, _("%s: ready, with %s"), name, format);
    else if (sent)
        output_print(STYLE_ENABLED, _("%s: ready if its own format, which is not shown, suits %s"), name,
                     format);
    else
        output_print(STYLE_ENABLED, _("%s: linked, but no format is shown for it"), name);
    output_end_line();
}

static void print_text(const Subject *subject, const Verdict *verdict)
{
    for (guint i = 0; i < verdict->findings->len; i++)
        print_finding(subject, &g_array_index(verdict->findings, Finding, i));
    for (guint i = 0; i < verdict->nodes->len; i++)
        print_node(subject->graph, verdict, verdict->nodes->pdata[i]);
    if (verdict->findings->len == 0 && verdict->nodes->len == 0) {
        output_print(STYLE_PLAIN, "%s", _("There is no camera pipeline to check."));
        output_end_line();
    }
}

static void put_known(json_object *object, const char *key, const char *value)
{
    if (value)
        output_json_put_text(object, key, value);
}

static json_object *finding_json(const Subject *subject, const Finding *finding)
{
    g_auto(Words) words = check_words_for(subject->graph, name_device(subject), finding);
    json_object *object = json_object_new_object();

    output_json_put_text(object, "kind", words.kind);
    output_json_put_text(object, "place", words.place);
    output_json_put_number(object, "entity", finding->pad->entity_id);
    output_json_put_number(object, "pad", finding->pad->index);
    output_json_put_number(object, "stream", finding->stream);
    if (finding->link)
        output_json_put_number(object, "link", finding->link->id);
    put_known(object, "found", words.found);
    put_known(object, "expected", words.expected);
    put_known(object, "message", words.message);
    put_known(object, "command", words.command);
    put_known(object, "alternative", words.alternative);

    json_object *nodes = output_json_put(object, "nodes", json_object_new_array());
    for (guint i = 0; i < finding->nodes->len; i++)
        json_object_array_add(nodes, json_object_new_uint64(((const Entity *)finding->nodes->pdata[i])->id));
    return object;
}

static void print_json(const Subject *subject, const Verdict *verdict)
{
    g_autoptr(json_object) document = output_json_new("mediagraph-check");
    json_object *findings = output_json_put(document, "findings", json_object_new_array());
    json_object *nodes = output_json_put(document, "nodes", json_object_new_array());

    for (guint i = 0; i < verdict->findings->len; i++)
        json_object_array_add(findings, finding_json(subject, &g_array_index(verdict->findings, Finding, i)));
    for (guint i = 0; i < verdict->nodes->len; i++) {
        const Entity *node = verdict->nodes->pdata[i];
        json_object *row = json_object_new_object();

        output_json_put_number(row, "entity", node->id);
        output_json_put_text(row, "name", node->name);
        output_json_put_text(row, "path", path_of(node));
        output_json_put(row, "ready", json_object_new_boolean(is_sound(verdict, node)));
        json_object_array_add(nodes, row);
    }
    output_json(document);
}

static const Entity *find_node(const Graph *graph, const char *name, GError **error)
{
    const Entity *node = match_entity(graph, name, error);
    g_autofree char *quoted = node ? text_quote(node->name) : NULL;

    if (!node || check_is_capture_node(graph, node))
        return node;
    status_fail(error, STATUS_USAGE, _("%s is not a video node that captures pictures"), quoted);
    return NULL;
}

gboolean verb_check(Ctl *ctl, GError **error)
{
    g_autofree char *name = NULL;
    const GOptionEntry options[] = {
        {"node", 'n', 0, G_OPTION_ARG_FILENAME, &name, N_("Check only the pipeline of this capture node"),
         N_("ENTITY")},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_auto(Subject) subject = {0};
    const Entity *node = NULL;

    if (!ctl_parse(ctl, _("[FILE]"), options, error))
        return FALSE;
    g_ptr_array_add(names, name);
    if (!subject_read(ctl, name ? names : NULL, &subject, error) ||
        (name && !(node = find_node(subject.graph, name, error))))
        return FALSE;
    subject_apply_quirks(&subject);

    g_autoptr(Verdict) verdict = check_graph(subject.graph, node);
    guint count = verdict->findings->len;
    (ctl->json ? print_json : print_text)(&subject, verdict);
    if (count == 0 || !output_flush(error))
        return count == 0;
    if (count == 1)
        return status_fail(error, STATUS_FAILED, _("Found one fault"));
    return status_fail(error, STATUS_FAILED,
                       _("Found %u faults. Mend the first and check again, since one can cause others."),
                       count);
}
